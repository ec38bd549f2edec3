package fit

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

func choose(t *testing.T, sample *Sample, setting string) Choice {
	t.Helper()
	choice, err := sample.Choose(setting)
	require.NoError(t, err)
	return choice
}

func TestAutoFindsTheTrueFamily(t *testing.T) {
	for family, truth := range truths {
		var found int
		for seed := range uint64(20) {
			choice := choose(t, summarise(simulate(truth, 5000, 0, seed), 0, 0).Sample(), Auto)
			// The exponential is also a gamma, a Weibull and a limit of Pareto laws.
			if choice.Family == family || (family == "exponential" && choice.Family != Empirical) {
				found++
			}
		}
		assert.GreaterOrEqual(t, found, 18, family)
	}
}

func TestAutoKeepsTheMeanOfRealClaims(t *testing.T) {
	files := []string{danishFile}
	for _, name := range []string{"french-commercial-fire", "french-motor", "us-airport-baggage", "us-gas-pipeline"} {
		files = append(files, "../../../../shared/data/"+name+".csv")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			var total, count float64
			amounts := readAmounts(t, file)
			for _, amount := range amounts {
				if amount > 0 {
					total, count = total+amount, count+1
				}
			}
			choice := choose(t, summarise(amounts, 0, 0).Sample(), Auto)
			assert.Equal(t, Empirical, choice.Family)
			assert.InEpsilon(t, total/count, choice.Law.Moment(1), 1e-12)
			assert.Contains(t, choice.Why, choice.Fits[0].Family)
			require.Len(t, choice.Warnings, 1)
			assert.Contains(t, choice.Warnings[0], "the tail looks heavy")
		})
	}
}

func TestAForcedFamily(t *testing.T) {
	danish := summarise(readAmounts(t, danishFile), 0, 0).Sample()
	choice := choose(t, danish, "lognormal")
	assert.Equal(t, "lognormal", choice.Family)
	require.Len(t, choice.Warnings, 1)
	assert.Contains(t, choice.Warnings[0], "misses the observed mean by -16.1%")

	assert.Empty(t, choose(t, summarise(simulate(motor, 1000, 0, 1), 0, 0).Sample(), "lognormal").Warnings)

	choice = choose(t, summarise([]float64{5, 5, 5}, 0, 0).Sample(), "gamma")
	assert.Equal(t, "table:values=5,weights=3", choice.Law.String())
	assert.Contains(t, choice.Warnings[0], "gamma law cannot be fitted")

	_, err := danish.Choose("normal")
	require.ErrorContains(t, err, "auto, empirical, exponential")
}

func TestAwkwardClaimsAlwaysGiveALawThatKeepsTheMean(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 400 {
		unit, spread := math.Pow(10, 15*random.Float64()-3), math.Pow(10, 9*random.Float64()-8)
		amounts := make([]float64, 1+random.IntN(40))
		for i := range amounts {
			amounts[i] = unit * math.Exp(spread*math.Round(4*random.NormFloat64())/4)
		}
		above, limit := float64(random.IntN(2))*amounts[0], float64(random.IntN(2))*amounts[0]*math.Exp(spread)
		sample := summarise(amounts, above, limit).Sample()
		choice := choose(t, sample, Auto)
		assert.InDelta(t, sample.Mean, choice.Law.Moment(1), sample.MeanError+2e-9*sample.Mean, "%v", amounts)
		read, err := law.Parse(choice.Law.String(), nil)
		require.NoError(t, err)
		assert.Equal(t, choice.Law.Moment(2), read.Moment(2))
		for _, r := range choice.Fits {
			assert.NotEqual(t, r.Note == "", r.Law == nil, "either a law or a reason")
			if r.Law != nil {
				assert.GreaterOrEqual(t, r.Mean, above*(1-1e-12), r.Law)
			}
		}
	}
}
