package classical

import (
	"fmt"
	"math"
	"testing"
)

// With exponential claims a spell is the busy period of a queue with arrivals at λ and service at c/μ.
// This integrates its density by Simpson's rule, with I₁ as its power series.
func busyLongerThan(arrivals, service, years float64) float64 {
	const steps = 2000
	chance := 1.0
	for i := range steps + 1 {
		at, weight := float64(i)*years/steps, float64(2+2*(i%2))/3
		if i%steps == 0 {
			weight /= 2
		}
		term := service * math.Exp(-(arrivals+service)*at)
		for k := 1.0; k < 200; k++ {
			chance -= weight * term * years / steps
			term *= arrivals * service * at * at / (k * (k + 1))
		}
	}
	return chance
}

func TestSpellLawsOfExponentialClaims(t *testing.T) {
	for _, c := range []struct{ rate, loading, surplus float64 }{
		{20, 0.15, 30}, {20, 0.15, 0}, {1, 2, 5}, {20, 0.15, 3000}, {1e6, 0.002, 20000}, {20, -0.2, 40}, {20, -0.2, 0}, {20, 0, 40},
	} {
		what, premium := fmt.Sprint(c), c.rate*10*(1+c.loading)
		deficit := solverFor(t, "gamma:shape=1,scale=10", c.rate, premium).Deficit(c.surplus)
		for _, years := range []float64{0.3 / c.rate, 8 / c.rate} {
			smooth.holds(t, busyLongerThan(c.rate, premium/10, years), deficit.SpellLongerThan(years), "length "+what)
		}
		// A losing book climbs out of an exponential deficit with chance c/λμ.
		want := math.Pow(1+c.loading, 5)
		if c.loading > 0 {
			want = math.Exp(-(0.1-c.rate/premium)*c.surplus) / math.Pow(1+c.loading, 6)
		}
		smooth.holds(t, want, deficit.MoreSpellsThan(5), "count "+what)
	}
}

// A book that gains passes every level above its start, and spends 1/d there for each unit of money.
func TestPicardCostAboveTheStart(t *testing.T) {
	band := solverFor(t, "exponential:mean=20", 1, 30).Band(1, forEver, 1, 5)
	smooth.holds(t, 1.2, band.PicardCost, "Picard's cost")
	smooth.holds(t, 0, band.Cost, "cost below zero")
}
