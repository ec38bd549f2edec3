package fit

import (
	"cmp"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/tail"
)

func choose(t *testing.T, sample *Sample, setting string) Choice {
	t.Helper()
	choice, err := sample.Choose(setting)
	require.NoError(t, err)
	return choice
}

// ruinOf is the chance of ultimate ruin at one claim a year.
func ruinOf(t *testing.T, claims law.Law, premium, surplus float64) float64 {
	t.Helper()
	solver, err := classical.NewSolver(claims, 1, premium)
	require.NoError(t, err)
	return solver.Ultimate(surplus).Ruin.Value
}

func TestAutoGivesTheTrueRuinProbability(t *testing.T) {
	const count, seeds = 4000, 8
	for family, truth := range truths {
		premium, surplus := 1.25*truth.Moment(1), 10*truth.Moment(1)
		want := math.Log(ruinOf(t, truth, premium, surplus))
		var found int
		var squares, knownSquares float64
		for seed := range uint64(seeds) {
			sample := summarise(simulate(truth, count, 0, seed), 0, 0).Sample()
			choice := choose(t, sample, Auto)
			if choice.Family == family {
				found++
			}
			squares += math.Pow(math.Log(ruinOf(t, choice.Law, premium, surplus))-want, 2)
			knownSquares += math.Pow(math.Log(ruinOf(t, sample.Fit(family).Law, premium, surplus))-want, 2)
		}
		// The sampling error is that of someone who is told the family.
		assert.Less(t, math.Sqrt(squares/knownSquares), 1.5, family)
		assert.GreaterOrEqual(t, found, seeds-2, family)
	}
}

func TestAutoKeepsTheMeanOfRealClaims(t *testing.T) {
	for file, above := range map[string]float64{
		danishFile: 1e6, "french-commercial-fire.csv": 5e5, "french-motor.csv": 500, "us-airport-baggage.csv": 100,
	} {
		t.Run(filepath.Base(file), func(t *testing.T) {
			amounts := readAmounts(t, file)
			for _, b := range [][2]float64{{0, 0}, {above, 0}, {0, 30 * above}, {above, 30 * above}} {
				var total, count float64
				for _, amount := range amounts {
					if amount > 0 && amount >= b[0] {
						total, count = total+min(amount, cmp.Or(b[1], amount)), count+1
					}
				}
				sample := summarise(amounts, b[0], b[1]).Sample()
				choice := choose(t, sample, Auto)
				assert.InEpsilon(t, total/count, choice.Law.Moment(1), 1e-6, b)
				assert.Positive(t, choice.Law.Survival(0.999*cmp.Or(b[1], 2*sample.Largest)), "larger claims are allowed for")
				assert.Less(t, len(choice.Law.String()), 2500)
			}
		})
	}
}

func TestATailWithNoMeanIsReported(t *testing.T) {
	check := func(t *testing.T, amounts []float64, above float64) {
		choice := choose(t, summarise(amounts, above, 0).Sample(), Auto)
		assert.True(t, math.IsInf(choice.Law.Moment(1), 1))
		assert.Less(t, choice.Tail.Index, 1.0)
		assert.Contains(t, choice.Warnings[0], "no finite mean")
		capped := summarise(amounts, above, 1e7).Sample()
		assert.InEpsilon(t, capped.Mean, choose(t, capped, Auto).Law.Moment(1), 1e-6)
	}
	check(t, simulate(law.Pareto{Shape: 0.7, Scale: 100}, 3000, 0, 1), 0)
	t.Run("gas", func(t *testing.T) {
		for _, above := range []float64{0, 50_000} {
			check(t, readAmounts(t, "us-gas-pipeline.csv"), above)
		}
	})
}

func TestAClusterAtTheTailsStartIsNotTakenForNoMean(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	amounts := make([]float64, 1000)
	for i := range amounts {
		if amounts[i] = 100 * random.Float64(); i%30 == 0 {
			amounts[i] += 100 + 50*random.Float64()
		}
	}
	sample := NewSample(amounts, 0, 0)
	choice := choose(t, sample, Auto)
	require.Greater(t, choice.Tail.Shape, 1.0)
	assert.InEpsilon(t, sample.Mean, choice.Law.Moment(1), 1e-6)
}

// Auto may change its law with any claim, so each law that it takes must give much the same ruin as the one it falls back on.
func TestAutoStaysNearTheSpliceAsClaimsArrive(t *testing.T) {
	summary := NewSummary(0, 0)
	var families int
	for i, amount := range readAmounts(t, danishFile) {
		if summary.Add(amount); i < 100 || i%25 != 0 {
			continue
		}
		sample := summary.Sample()
		if auto := choose(t, sample, Auto); auto.Family != Spliced {
			families++
			spliced := choose(t, sample, Spliced).Law
			assert.InEpsilon(t, ruinOf(t, spliced, 1.2*sample.Mean, 150e6), ruinOf(t, auto.Law, 1.2*sample.Mean, 150e6), 0.3, "%d claims", i)
		}
	}
	assert.Positive(t, families)
}

func TestTheTailAllowsForThresholdAndLimit(t *testing.T) {
	sample := summarise(simulate(law.Pareto{Shape: 2, Scale: 1000}, 200_000, 300, 2), 300, 40_000).Sample()
	choice := choose(t, sample, Spliced)
	require.Greater(t, sample.Capped, int64(100))
	assert.InDelta(t, 0.5, choice.Tail.Shape, 2*choice.Tail.ShapeError)
	assert.InEpsilon(t, (1000+choice.Tail.Threshold)/2, choice.Tail.Scale, 0.06)
	assert.InEpsilon(t, 1300.0/41_000*1300/41_000, choice.Law.Survival(39_999), 0.15)
}

// McNeil (1997) fits the 109 losses above 10 million.
func TestTheDanishTailIsThePublishedOne(t *testing.T) {
	fit, err := tail.Claims{Points: tailPoints(NewSample(readAmounts(t, danishFile), 0, 0).amounts())}.Likeliest(10e6)
	require.NoError(t, err)
	assert.InDelta(t, 109, fit.Claims, 0)
	assert.InDelta(t, 0.497, fit.Shape, 5e-4)
	assert.InDelta(t, 6.975e6, fit.Scale, 1000)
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
	require.ErrorContains(t, err, "auto, spliced, empirical, exponential")
}

func TestAwkwardClaimsAlwaysGiveALawThatKeepsTheMean(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 250 {
		unit, spread := math.Pow(10, 15*random.Float64()-3), math.Pow(10, 9*random.Float64()-8)
		amounts := make([]float64, 1+random.IntN(40))
		for i := range amounts {
			amounts[i] = unit * math.Exp(spread*math.Round(4*random.NormFloat64())/4)
		}
		above, limit := float64(random.IntN(2))*amounts[0], float64(random.IntN(2))*amounts[0]*math.Exp(spread)
		sample := summarise(amounts, above, limit).Sample()
		choice := choose(t, sample, Auto)
		assert.InDelta(t, sample.Mean, choice.Law.Moment(1), 1e-6*sample.Mean, "%v", amounts)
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
