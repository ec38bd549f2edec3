package fit

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

const danishFile = "../../demo/danish-fire.csv"

// readAmounts reads a file's second column, and skips the test if the file is one that may be absent.
func readAmounts(t *testing.T, path string) []float64 {
	t.Helper()
	if path != danishFile {
		folder := os.Getenv("RUINWATCH_TEST_DATA")
		if folder == "" {
			t.Skipf("the repository does not carry %s; set RUINWATCH_TEST_DATA to its folder", path)
		}
		path = folder + "/" + path
	}
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	require.NoError(t, err)
	amounts := make([]float64, len(rows)-1)
	for i, row := range rows[1:] {
		amounts[i], err = strconv.ParseFloat(row[1], 64)
		require.NoError(t, err)
	}
	return amounts
}

var truths = map[string]law.Law{
	"exponential": law.Exponential{Mean: 900},
	"gamma":       law.Gamma{Shape: 2, Scale: 500},
	"weibull":     law.Weibull{Shape: 0.7, Scale: 800},
	"lognormal":   law.Lognormal{MeanLog: 6.5, SdLog: 1.2},
	"pareto":      law.Pareto{Shape: 3, Scale: 2000},
	"halfnormal":  law.HalfNormal{Scale: 1200},
	"mixexp":      law.MixExp{Weights: []float64{0.7, 0.3}, Means: []float64{300, 2000}},
	"burr":        law.Burr{Shape1: 1.5, Shape2: 2.5, Scale: 900},
	"loggamma":    law.LogGamma{ShapeLog: 6, RateLog: 4, Min: 150},
	"benktander1": law.Benktander1{Alpha: 0.4, Beta: 0.2, Min: 250},
	"benktander2": law.Benktander2{Alpha: 0.4, Beta: 0.6, Min: 250},
}

var bounds = []struct{ above, limit float64 }{{0, 0}, {300, 0}, {0, 2500}, {300, 2500}}

func TestKnownEstimates(t *testing.T) {
	for _, c := range []struct {
		why          string
		amounts      []float64
		above, limit float64
		family       string
		want         map[string]float64
	}{
		{"large amounts", []float64{1e6, 2e6, 3e6, 5e6, 8e6, 13e6, 21e6, 55e6}, 0, 0, "gamma", map[string]float64{"shape": 0.8260064038, "scale": 16343698.96}},
		{"nearly equal", []float64{980, 990, 1000, 1010, 1020}, 0, 0, "gamma", map[string]float64{"shape": 4999.316589, "scale": 0.2000273402}},
		{"threshold", []float64{1100, 1200, 1500, 2200}, 1000, 0, "exponential", map[string]float64{"mean": 500}},
		{"a zero", []float64{0, 100, 200, 400}, 0, 0, "lognormal", map[string]float64{"meanlog": 5.298317367, "sdlog": 0.565952303}},
		{"mostly capped", append(slices.Repeat([]float64{2000}, 7), 200, 800, 900), 0, 2000, "exponential", map[string]float64{"mean": 5300}},
		{"equal", slices.Repeat([]float64{500}, 5), 0, 0, "exponential", map[string]float64{"mean": 500}},
	} {
		result := summarise(c.amounts, c.above, c.limit).Sample().Fit(c.family)
		require.Empty(t, result.Note, c.why)
		for name, want := range c.want {
			assert.InEpsilon(t, want, result.Parameters[name], 1e-8, "%s: %s", c.why, name)
		}
	}
	far := summarise(append(slices.Repeat([]float64{1}, 49), 1000), 0, 0).Sample()
	assert.InEpsilon(t, 100.6276477, far.Fit("exponential").AndersonDarling, 1e-8)
}

func TestDanishLikelihoods(t *testing.T) {
	amounts := readAmounts(t, danishFile)
	for above, want := range map[float64]map[string]float64{
		0:   {"weibull": -34741.83272, "lognormal": -33996.10884, "pareto": -34561.04457},
		1e6: {"lognormal": -33280.83172, "pareto": -33277.22191},
	} {
		sample := summarise(amounts, above, 0).Sample()
		for family, logLik := range want {
			assert.InDelta(t, logLik, sample.Fit(family).LogLik, 1e-4, "%s above %v", family, above)
		}
	}
}

// plain spells a family's law without bounds, with one parameter scaled.
func plain(t *testing.T, r Result, moved string, factor float64) law.Continuous {
	t.Helper()
	var parts []string
	for name, value := range r.Parameters {
		by := 1.0
		if name == moved {
			by = factor
		}
		list, isList := value.([]float64)
		switch {
		case !isList:
			parts = append(parts, fmt.Sprintf("%s=%v", name, value.(float64)*by))
		case name == "weights":
			parts = append(parts, fmt.Sprintf("%s=%v/%v", name, list[0]*by, 1-list[0]*by))
		default:
			parts = append(parts, fmt.Sprintf("%s=%v/%v", name, list[0]*by, list[1]/by))
		}
	}
	parsed, err := law.Parse(r.Family+":"+strings.Join(parts, ","), nil)
	require.NoError(t, err)
	return parsed.(law.Continuous)
}

// directLogLik sums the law's own density over the claims, one by one.
func directLogLik(of law.Continuous, amounts []float64, above, limit float64) float64 {
	total := -float64(len(amounts)) * math.Log(of.Survival(above))
	for _, amount := range amounts {
		if limit > 0 && amount >= limit {
			total += math.Log(of.Survival(limit))
		} else {
			total += of.LogDensity(amount)
		}
	}
	return total
}

// directAndersonDarling is the textbook sum over sorted claims, with Pettitt and Stephens's terms for a limit.
func directAndersonDarling(of law.Law, amounts []float64, above, limit float64) float64 {
	n := float64(len(amounts))
	survival := func(x float64) float64 { return of.Survival(x) / of.Survival(above) }
	var sum, rank float64
	for _, amount := range slices.Sorted(slices.Values(amounts)) {
		if limit > 0 && amount >= limit {
			break
		}
		rank++
		sum += (2*rank-1)*math.Log(1-survival(amount)) + (2*n+1-2*rank)*math.Log(survival(amount))
	}
	if limit == 0 {
		return -n - sum/n
	}
	s := survival(limit)
	return -n*(1-s) - (sum+(n-rank)*(n-rank)*math.Log(s)-rank*rank*math.Log(1-s))/n
}

func TestEveryFamilyReachesTheMaximumOfTheDirectLikelihood(t *testing.T) {
	for _, family := range Families() {
		for _, b := range bounds {
			t.Run(fmt.Sprint(family, b), func(t *testing.T) {
				amounts := simulate(truths[family], 3000, b.above, 7)
				r := NewSample(amounts, b.above, b.limit).Fit(family)
				require.Empty(t, r.Note)
				top := directLogLik(plain(t, r, "", 1), amounts, b.above, b.limit)
				assert.InDelta(t, top, r.LogLik, 1e-4)
				estimated := len(r.Parameters)
				if family == "mixexp" {
					estimated = 3
				}
				assert.InDelta(t, 2*float64(estimated)-2*top, r.AIC, 1e-3)
				live := summarise(amounts, b.above, b.limit).Sample().Fit(family)
				require.Empty(t, live.Note)
				assert.InEpsilon(t, r.Mean, live.Mean, 1e-3, "the summary's fit")
				hasMin := strings.HasPrefix(family, "benktander") // It lies at the smallest claim, where the likelihood ends.
				assert.GreaterOrEqual(t, top, directLogLik(truths[family].(law.Continuous), amounts, b.above, b.limit))
				const step = 1e-5
				for name := range r.Parameters {
					if hasMin && name == "min" {
						continue
					}
					up := directLogLik(plain(t, r, name, 1+step), amounts, b.above, b.limit) - top
					down := directLogLik(plain(t, r, name, 1-step), amounts, b.above, b.limit) - top
					assert.InDelta(t, 0, step*(up-down)/(2*(up+down)), 1e-7, "distance of %s from the top of the parabola", name)
				}
				if !hasMin {
					assert.InDelta(t, directAndersonDarling(plain(t, r, "", 1), amounts, b.above, b.limit), r.AndersonDarling, 1e-6)
					assert.InDelta(t, r.AndersonDarling, live.AndersonDarling, 0.02)
				}
			})
		}
	}
}

func TestAndersonDarlingOfALargeBook(t *testing.T) {
	for _, b := range bounds {
		amounts := simulate(truths["pareto"], 300_000, b.above, 1)
		sample := summarise(amounts, b.above, b.limit).Sample()
		for _, family := range []string{"pareto", "lognormal"} {
			r := sample.Fit(family)
			want := directAndersonDarling(plain(t, r, "", 1), amounts, b.above, b.limit)
			assert.InDelta(t, want, r.AndersonDarling, 0.05+0.01*want, "%s %v", family, b)
		}
	}
}

func TestTheCurrencyUnitDoesNotMatter(t *testing.T) {
	for family, truth := range truths {
		amounts := simulate(truth, 2000, 300, 5)
		base := NewSample(amounts, 300, 9000)
		want := base.Fit(family)
		for _, unit := range []float64{1.3e-6, 1e9} {
			converted := slices.Clone(amounts)
			floats.Scale(unit, converted)
			scaled := NewSample(converted, 300*unit, 9000*unit)
			got := scaled.Fit(family)
			require.Empty(t, got.Note, family)
			assert.InEpsilon(t, want.Law.Moment(2)*unit*unit, got.Law.Moment(2), 1e-7, family)
			assert.InDelta(t, want.LogLik-base.uncapped()*math.Log(unit), got.LogLik, 1e-4, family)
			assert.InDelta(t, want.AndersonDarling, got.AndersonDarling, 1e-4, family)
			assert.InEpsilon(t, choose(t, base, Spliced).Law.Moment(2)*unit*unit, choose(t, scaled, Spliced).Law.Moment(2), 1e-6, family)
		}
	}
}

func TestParetoFitsAPurePowerAboveAThreshold(t *testing.T) {
	for seed := range uint64(10) {
		amounts := simulate(law.Pareto{Shape: 2.5, Scale: 1000}, 500, 0, seed)
		var logs float64
		for i := range amounts {
			amounts[i] += 1000
			logs += math.Log(amounts[i] / 1000)
		}
		r := summarise(amounts, 1000, 0).Sample().Fit("pareto")
		require.Empty(t, r.Note)
		hill := 500 / logs // The best pure power, which no best Lomax law can fall short of.
		assert.Greater(t, r.LogLik, 500*math.Log(hill/1000)-(hill+1)*logs-1e-5)
		assert.InEpsilon(t, 1000+(1000+r.Parameters["scale"].(float64))/(r.Parameters["shape"].(float64)-1), r.Mean, 1e-9)
	}
}

func TestAFamilyThatFailsSaysWhy(t *testing.T) {
	for want, r := range map[string]Result{
		"no claims":           NewSummary(0, 0).Sample().Fit("gamma"),
		"no such family":      summarise([]float64{1, 2}, 0, 0).Sample().Fit("normal"),
		"all equal":           summarise([]float64{5, 5, 5}, 0, 0).Sample().Fit("weibull"),
		"at the limit":        summarise([]float64{5, 6, 7}, 0, 5).Sample().Fit("exponential"),
		"recording threshold": summarise([]float64{5, 5, 5}, 5, 0).Sample().Fit("exponential"),
		"no heavier":          summarise(simulate(truths["gamma"], 500, 0, 1), 0, 0).Sample().Fit("pareto"),
		"shape falls to zero": summarise(readAmounts(t, danishFile), 1e6, 0).Sample().Fit("gamma"),
	} {
		assert.Contains(t, r.Note, want)
		assert.Nil(t, r.Law)
	}
}
