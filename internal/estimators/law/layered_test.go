package law

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func spelt(t *testing.T, text string) Law {
	t.Helper()
	parsed, err := Parse(text, nil)
	require.NoError(t, err, text)
	return parsed
}

// Above the layer an exponential claim starts afresh: the net one is min(X, d), plus another claim with the chance exp(−(d + c)/μ).
func TestLayeredExponentialMeetsItsClosedForm(t *testing.T) {
	const mean = 10.0
	for _, layer := range []Layer{{20, 5}, {3, 0}, {1e12, 30}, {1, 400}} {
		net, err := Cede(Exponential{Mean: mean}, layer)
		require.NoError(t, err)
		d, reaches, passes := layer.Excess, math.Exp(-layer.Excess/mean), math.Exp(-layer.top()/mean)
		assert.InEpsilon(t, mean*(1-reaches+passes), net.Moment(1), 1e-11, layer)
		assert.InEpsilon(t, 2*mean*(mean-(mean+d)*reaches+(mean+d)*passes), net.Moment(2), 1e-11, layer)
		assert.InDelta(t, passes, net.Survival(d), 1e-15)
		atoms, _ := Breaks(net)
		assert.Equal(t, []Atom{{d, reaches - passes}}, atoms)
	}
}

func TestLayeredParetoKeepsItsTail(t *testing.T) {
	beyond := func(x float64) float64 { return 2000 / 0.8 * math.Pow(1+x/2000, -0.8) }
	net := spelt(t, "pareto:shape=1.8,scale=2000,layers=150000xs25000")
	assert.InEpsilon(t, beyond(0)-beyond(25000)+beyond(175000), net.Moment(1), 1e-11)
	assert.True(t, math.IsInf(net.Moment(2), 1))
	assert.Zero(t, net.Decay())
}

// Whatever the order of the wrappers, the law is that of the claims put through them one by one, and its spelling gives it back.
func TestLayeredLawsAgreeWithTheClaimsThemselves(t *testing.T) {
	for _, text := range []string{
		"gamma:shape=2,scale=5", "lognormal:meanlog=2,sdlog=0.5,above=4,limit=30,share=0.7", "table:values=1/6/9/40,weights=4/3/2/1",
		"spliced:threshold=12,shape=-0.1,scale=6,tail=0.3,values=0.7/3.3/7.1/10.1,weights=2/1/1/1",
	} {
		gross := spelt(t, text)
		first, second, third := Layer{2.1, 3.3}, Layer{4, 8}, Layer{3, 2.5}
		net, err := Cede(gross, second, first)
		require.NoError(t, err)
		net, err = Scale(net, 0.9)
		require.NoError(t, err)
		net, err = Cede(net, third)
		require.NoError(t, err)
		net, err = Bound(net, 0, 11)
		require.NoError(t, err)
		again := spelt(t, net.String())
		assert.Equal(t, net.String(), again.String())

		const points = 20_000
		var moments [3]float64
		over := map[float64]float64{1: 0, 2.49: 0, 2.51: 0, 6: 0, 10.9: 0, 11.1: 0}
		for i := range points {
			x := gross.Quantile((float64(i) + 0.5) / points)
			x = 0.9 * (x - first.Pays(x) - second.Pays(x))
			x = min(x-third.Pays(x), 11)
			for k := range moments {
				moments[k] += math.Pow(x, float64(k+1)) / points
			}
			for level := range over {
				if x > level {
					over[level] += 1.0 / points
				}
			}
		}
		for k, want := range moments {
			assert.InEpsilon(t, want, again.Moment(k+1), 1e-3, text)
		}
		for level, want := range over {
			assert.InDelta(t, want, again.Survival(level), 1.0/points, "%s at %v", text, level)
		}
		atoms, _ := Breaks(again)
		for _, atom := range atoms {
			assert.InDelta(t, atom.Probability, again.Survival(math.Nextafter(atom.Value, 0))-again.Survival(atom.Value), 1e-12, "%s at %v", text, atom.Value)
		}
	}
}

func TestBadLayersAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"layers=5xs1/5xs4": "overlaps", "layers=0xs1": "cover above zero", "layers=5xs-1": "from zero up", "layers=5": "such as 40xs10",
		"limit=5,layers=5xs0": "bears no risk",
	} {
		_, err := Parse("exponential:mean=1,"+text, nil)
		assert.ErrorContains(t, err, want, text)
	}
}
