package simulate

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

type countedLaw struct {
	law.Law
	quantiles *int
}

func (c countedLaw) Quantile(p float64) float64 {
	*c.quantiles++
	return c.Law.Quantile(p)
}

func TestDrawsSeldomAskTheLaw(t *testing.T) {
	const draws, level = 1_000_000, 16
	for _, of := range []law.Law{law.Gamma{Shape: 0.1, Scale: 10}, law.Gamma{Shape: 0.01, Scale: 100}, law.Weibull{Shape: 0.4, Scale: 1}} {
		var quantiles int
		s, rng := newSampler(countedLaw{of, &quantiles}), newSource(1, 0)
		var mean, beyond float64
		far := of.Quantile(1 - math.Ldexp(0.3, -level))
		for range draws {
			mean += s.draw(rng.bits()) / draws
			if s.drawLarge(rng.bits(), level) > far {
				beyond++
			}
		}
		assert.InDelta(t, of.Moment(1), mean, 4*math.Sqrt(of.Moment(2)/draws), "%v", of)
		assert.InDelta(t, 0.3, beyond/draws, 0.002, "%v", of)
		assert.Less(t, quantiles, draws/100, "%v", of)
	}
}
