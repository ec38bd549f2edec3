package law_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

func TestBoundedMomentsMatchClosedForms(t *testing.T) {
	// E[Xᵏ; X > x] of the lognormal with meanlog 7 and sdlog 1.5.
	beyond := func(k, x float64) float64 {
		return math.Exp(7*k+1.125*k*k) * math.Erfc((math.Log(x)-7-2.25*k)/(1.5*math.Sqrt2)) / 2
	}
	for _, c := range []struct {
		text string
		k    int
		want float64
	}{
		{"exponential:mean=10,limit=25", 1, -10 * math.Expm1(-2.5)},
		{"exponential:mean=10,limit=1e+200", 3, 6000},
		{"exponential:mean=10,above=5", 2, 15*15 + 100},
		{"exponential:mean=10,above=3000", 2, 3010*3010 + 100},
		{"gamma:shape=40000,scale=0.025,limit=5000", 2, 1000*1000 + 25},
		{"weibull:shape=100000,scale=1000,limit=1001", 1, 1000 * math.Gamma(1.00001)},
		{"pareto:shape=1.01,scale=20,above=100", 1, 100 + 120/0.01},
		{"pareto:shape=2.5,scale=1,above=1000000", 1, 1e6 + 1000001/1.5},
		{"mixexp:weights=1/1e-40,means=1/1e+30,limit=1e+35", 2, 2e20},
		{"pareto:shape=0.5,scale=1,limit=99", 1, 18},
		{"lognormal:meanlog=7,sdlog=1.5,above=1000", 3, beyond(3, 1000) / beyond(0, 1000)},
		{"lognormal:meanlog=7,sdlog=1.5,above=1000,limit=50000", 2, (beyond(2, 1000) - beyond(2, 5e4) + 25e8*beyond(0, 5e4)) / beyond(0, 1000)},
	} {
		bounded, err := law.Parse(c.text, nil)
		require.NoError(t, err)
		assert.Equal(t, c.text, bounded.String())
		assert.InEpsilon(t, c.want, bounded.Moment(c.k), 1e-10, c.text)
	}
}

func TestBoundedMomentsCountEveryAtom(t *testing.T) {
	// Half the claims are 1 to 2,000 alike, and half are 2,000 plus an exponential with mean 100.
	values := make([]string, 2000)
	for i := range values {
		values[i] = strconv.Itoa(i + 1)
	}
	text := "spliced:threshold=2000,shape=0,scale=100,tail=0.5,values=" + strings.Join(values, "/") + ",weights=1" + strings.Repeat("/1", 1999)
	capped, err := law.Parse(text+",limit=2100", nil)
	require.NoError(t, err)
	assert.InEpsilon(t, (1000.5+2000-100*math.Expm1(-1))/2, capped.Moment(1), 1e-12)
	recorded, err := law.Parse(text+",above=1001", nil)
	require.NoError(t, err)
	assert.InEpsilon(t, (1500.5+2*2100)/3, recorded.Moment(1), 1e-12)
}

func TestBoundedTail(t *testing.T) {
	for _, above := range []float64{5, 3000} {
		bounded, err := law.Bound(law.Exponential{Mean: 10}, above, above+20)
		require.NoError(t, err)
		assert.InDelta(t, 1, bounded.Survival(above-1), 0)
		assert.InEpsilon(t, math.Exp(-1), bounded.Survival(above+10), 1e-12)
		assert.Zero(t, bounded.Survival(above+20))
		assert.InEpsilon(t, above+10*math.Ln2, bounded.Quantile(0.5), 1e-12)
		assert.InDelta(t, above+20, bounded.Quantile(0.9), 0)
		assert.True(t, math.IsInf(bounded.Decay(), 1))
		atoms, kinks := law.Breaks(bounded)
		require.Len(t, atoms, 1)
		assert.InEpsilon(t, math.Exp(-2), atoms[0].Probability, 1e-12)
		assert.Equal(t, []float64{above, above + 20}, kinks)
	}
	heavy, err := law.Bound(law.Pareto{Shape: 2, Scale: 1}, 5, 0)
	require.NoError(t, err)
	assert.True(t, math.IsInf(heavy.Moment(2), 1))
	assert.Zero(t, heavy.Decay())
}

func TestBoundedTableIsATable(t *testing.T) {
	table, err := law.Parse("table:values=1/10/50/200,weights=9/6/3/1,above=10,limit=40", nil)
	require.NoError(t, err)
	assert.Equal(t, "table:values=10/40,weights=6/4", table.String())
}

func TestBadBoundsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"exponential:mean=1,above=5,limit=5": "must be greater than above",
		"exponential:mean=1,above=5000":      "next to no claims",
		"exponential:mean=1,limit=-1":        "limit must be above zero",
	} {
		_, err := law.Parse(text, nil)
		require.ErrorContains(t, err, want)
	}
}
