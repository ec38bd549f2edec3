package classical

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

func TestRemoteRuinMatchesTheClosedForm(t *testing.T) {
	s, err := NewSolver(law.Exponential{Mean: 1}, 100, 120)
	require.NoError(t, err)
	for _, surplus := range []float64{100, 150, 400, 3000} {
		want := math.Exp(-surplus/6) / 1.2
		for _, got := range []figure.Outlook{s.Ultimate(surplus), s.Within(surplus, 1000)} {
			for i, f := range []figure.Figure{got.Ruin, got.TimeBelow, got.RecoveryCost} {
				exactly := want * []float64{1, 6.0 / 20, 36.0 / 20}[i]
				assert.InEpsilon(t, exactly, f.Value, 1e-3)
				assert.InDelta(t, exactly, f.Value, f.Error)
			}
		}
	}
}

func TestRemoteFiguresKeepTheirOrder(t *testing.T) {
	for _, text := range []string{"exponential:mean=1", "gamma:shape=0.5,scale=2", "lognormal:meanlog=0,sdlog=0.6", "pareto:shape=4,scale=3,limit=10"} {
		claims, err := law.Parse(text, nil)
		require.NoError(t, err)
		s, err := NewSolver(claims, 100, 120*claims.Moment(1))
		require.NoError(t, err)
		for _, surplus := range []float64{20, 120, 400, 1e5} {
			ever := s.Ultimate(surplus)
			assert.False(t, ever.Ruin.Value > s.LundbergBound(surplus).Value, "%s from %v", text, surplus)
			for _, years := range []float64{0.25, 5, 200} {
				o := s.Within(surplus, years)
				assert.True(t, o.Ruin.Value <= ever.Ruin.Value && o.TimeBelow.Value <= years*o.Ruin.Value &&
					(o.TimeBelow.Value > 0 || o.RecoveryCost.Value == 0), "%s from %v within %v: %v, ever %v", text, surplus, years, o, ever)
			}
		}
	}
}
