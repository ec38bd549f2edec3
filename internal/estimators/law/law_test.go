package law

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/integrate/quad"
)

func readAmounts(string) ([]float64, error) { return []float64{3, 0, 1.5, 3, -2, 40, 7, 11}, nil }

func mustParse(t *testing.T, text string) Law {
	t.Helper()
	parsed, err := Parse(text, readAmounts)
	require.NoError(t, err, text)
	return parsed
}

func TestEveryFamily(t *testing.T) {
	for _, text := range append(Examples(),
		"gamma:shape=0.3,scale=2", "weibull:shape=0.4,scale=3", "pareto:shape=0.7,scale=5",
		"burr:shape1=0.5,shape2=5,scale=2", "burr:shape1=1000000000,shape2=2,scale=50000",
		"loggamma:shapelog=1,ratelog=2.5,min=1", "mixexp:weights=999/1/5,means=0.01/1000/3",
		"benktander1:alpha=0.5,beta=0.375,min=1", "benktander1:alpha=1.2,beta=0.05,min=3",
		"benktander2:alpha=0.1,beta=0.2,min=1", "benktander2:alpha=4,beta=1e-09,min=1", "benktander2:alpha=30,beta=0.99,min=1",
	) {
		t.Run(text, func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 1))
			claims := mustParse(t, text)
			assert.Equal(t, text, claims.String())
			checkLaw(t, claims, random)
			for _, steps := range []string{"l", "s", "f", "a", "als", "sla", "lsl", "fasfl"} {
				wrapped := claims
				for _, step := range steps {
					wrapped = wrapAtRandom(t, wrapped, step, random)
				}
				checkLaw(t, wrapped, random)
			}
		})
	}
}

// wrapAtRandom applies a limit, a share, a factor or a threshold (above), and checks the result against its definition.
func wrapAtRandom(t *testing.T, base Law, step rune, random *rand.Rand) Law {
	t.Helper()
	above, limit, factor := 0.0, math.Inf(1), 1.0
	var wrapped Law
	var err error
	switch step {
	case 'l':
		limit = 1.01 * base.Quantile(0.7+0.29*random.Float64())
		wrapped, err = Retain(base, limit, 0)
	case 's':
		factor = 0.1 + 0.8*random.Float64()
		wrapped, err = Retain(base, 0, factor)
	case 'f':
		factor = 1 + 9*random.Float64()
		wrapped, err = Scale(base, factor)
	case 'a':
		above = base.Quantile(0.1 + 0.5*random.Float64())
		wrapped, err = Bound(base, above, 0)
	}
	require.NoError(t, err, base.String())
	for range 20 {
		x, want := base.Quantile(random.Float64())*(0.8+0.4*random.Float64()), 0.0
		if x < limit {
			want = min(base.Survival(x)/base.Survival(above*(1-1e-14)), 1)
		}
		assert.InDelta(t, want, wrapped.Survival(factor*x), 1e-9, "%v at %v", wrapped, factor*x)
	}
	if step == 'l' || math.IsInf(base.Decay(), 1) {
		assert.True(t, math.IsInf(wrapped.Decay(), 1), wrapped.String())
	} else {
		assert.InDelta(t, base.Decay(), factor*wrapped.Decay(), 1e-12*base.Decay(), wrapped.String())
	}
	return wrapped
}

// checkLaw tests all that a law says against its survival function.
func checkLaw(t *testing.T, claims Law, random *rand.Rand) {
	t.Helper()
	text := claims.String()
	again := mustParse(t, text)
	assert.Equal(t, text, again.String())

	for k := 1; k <= 3; k++ {
		order := float64(k)
		if math.IsInf(claims.Moment(k), 1) { // Then xᵏ·F̄(x) does not fall.
			assert.GreaterOrEqual(t, math.Pow(1e10, order)*claims.Survival(1e40), claims.Survival(1e30), text)
			continue
		}
		want := integrateSurvival(claims, func(x float64) float64 { return order * math.Pow(x, order-1) })
		assert.InEpsilon(t, want, claims.Moment(k), 1e-8, "%s, order %d", text, k)
	}
	if closed, ok := claims.(Generating); ok {
		r := claims.Decay() / 2
		value, slope := closed.MGF(r)
		assert.InEpsilon(t, 1+integrateSurvival(claims, func(x float64) float64 { return r * math.Exp(r*x) }), value, 1e-8, text)
		assert.InEpsilon(t, integrateSurvival(claims, func(x float64) float64 { return (1 + r*x) * math.Exp(r*x) }), slope, 1e-8, text)
	}

	atoms, kinks := Breaks(claims)
	assert.True(t, slices.IsSorted(kinks), text)
	for _, atom := range atoms {
		assert.InDelta(t, atom.Probability, claims.Survival(math.Nextafter(atom.Value, 0))-claims.Survival(atom.Value), 1e-12, text)
	}
	for range 30 {
		p := random.Float64()
		x := claims.Quantile(p)
		before, after := claims.Survival(x*(1-1e-7)), claims.Survival(x*(1+1e-7))
		assert.True(t, after <= 1-p && 1-p <= before, "%s at %v", text, p)
		assert.InDelta(t, claims.Survival(x), again.Survival(x), 0, text)
		if before-after > 1e-4 {
			assert.True(t, slices.ContainsFunc(atoms, func(a Atom) bool { return a.Value == x }), "%s jumps at %v", text, x)
		}
		if smooth, ok := claims.(Continuous); ok {
			assert.InEpsilon(t, (before-after)/(2e-7*x), math.Exp(smooth.LogDensity(x)), 1e-5, text)
		}
	}
}

// integrateSurvival is ∫weight(x)·F̄(x)dx by fixed cells in ln x. They end at the declared breaks, so one left out shows as an error.
func integrateSurvival(claims Law, weight func(x float64) float64) float64 {
	atoms, edges := Breaks(claims)
	edges = slices.Clone(edges)
	for _, atom := range atoms {
		edges = append(edges, atom.Value)
	}
	for logX := -35.0; logX < 70; logX += 0.25 {
		edges = append(edges, math.Exp(logX))
	}
	slices.Sort(edges)
	var nodes, weights [16]float64
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	sum := 0.0
	for i := 1; i < len(edges) && claims.Survival(edges[i-1]) > 0; i++ {
		width := edges[i] - edges[i-1]
		for j, node := range nodes {
			if x := edges[i-1] + width*node; claims.Survival(x) > 0 {
				sum += width * weights[j] * weight(x) * claims.Survival(x)
			}
		}
	}
	return sum
}

func TestTheCapComesBeforeTheShare(t *testing.T) {
	kept, err := Retain(Exponential{10}, 20, 0.5)
	require.NoError(t, err)
	assert.Equal(t, "exponential:mean=10,limit=20,share=0.5", kept.String())
	assert.Equal(t, kept.String(), mustParse(t, "exponential:share=0.5,limit=20,mean=10").String())
	assert.InEpsilon(t, -5*math.Expm1(-2), kept.Moment(1), 1e-12)
	assert.InDelta(t, 10, kept.Quantile(0.99), 0)

	kept, err = Retain(kept, 4, 0.5)
	require.NoError(t, err)
	assert.Equal(t, "exponential:mean=10,limit=8,share=0.25", kept.String())
	assert.Equal(t, "table:values=0.75/1.5/2,weights=1/2/3", mustParse(t, "empirical:file=a,b.csv,limit=4,share=0.5").String())
}

func TestBadWrappersAreRefused(t *testing.T) {
	for _, bad := range []float64{-1, math.NaN(), math.Inf(1)} {
		_, err := Retain(Exponential{1}, bad, 0)
		require.ErrorContains(t, err, "limit must be")
		_, err = Retain(Exponential{1}, 0, bad)
		require.ErrorContains(t, err, "share must be")
		_, err = Scale(Exponential{1}, bad)
		require.ErrorContains(t, err, "factor")
	}
}
