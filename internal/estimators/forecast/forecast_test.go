package forecast

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/daybook"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

type claim struct {
	day         int64
	amount      float64
	catastrophe string
}

func steady(sizes law.Law, rate, years float64, seed uint64) (claims []claim) {
	random := rand.New(rand.NewPCG(seed, 7))
	for at := random.ExpFloat64() / rate; at < years; at += random.ExpFloat64() / rate {
		claims = append(claims, claim{day: int64(at * 365.25), amount: law.Sample(sizes, random)})
	}
	return claims
}

// modelOf calibrates on the five years up to a day, or on as many as there are.
func modelOf(claims []claim, day int64, premium float64, a Assumptions) Model {
	book := daybook.New(0)
	for _, c := range claims {
		if c.day < day && c.day >= day-1826 {
			book.Count(c.day, c.amount, c.catastrophe, 1)
		}
	}
	c, _ := Calibrate(Evidence{Claims: book.Record(), Clock: float64(day), Years: min(float64(day)/365.25, 5)}, a)
	return Model{Premium: premium, Frequency: c.Frequency, Severity: c.Severity}
}

func solved(t testing.TB, m Model) *Solver {
	t.Helper()
	s, err := NewSolver(m)
	require.NoError(t, err)
	return s
}

func capitalOf(t testing.TB, m Model) float64 { return solved(t, m).CapitalNeeded(0.005, 1).Value }

func TestASteadyBookDoesNotPay(t *testing.T) {
	t.Parallel()
	for _, book := range []struct {
		sizes law.Law
		rate  float64
	}{
		{law.Lognormal{MeanLog: 7, SdLog: 1}, 2000}, {law.Gamma{Shape: 2, Scale: 50}, 500}, {law.Pareto{Shape: 2.5, Scale: 900}, 300},
		{law.Exponential{Mean: 10}, 100}, {law.Lognormal{SdLog: 1.5}, 1000},
	} {
		premium := 1.1 * book.rate * book.sizes.Moment(1)
		exact, err := classical.NewSolver(book.sizes, book.rate, premium)
		require.NoError(t, err)
		truth := exact.CapitalNeeded(0.005, 1).Value
		var capitals, moves []float64
		for seed := range uint64(11) {
			claims, last := steady(book.sizes, book.rate, 7, seed), 0.0
			for month := range int64(4) {
				capital := capitalOf(t, modelOf(claims, 2192+30*month, premium, Assumptions{}))
				if capitals = append(capitals, capital); month > 0 {
					moves = append(moves, math.Abs(capital/last-1))
				}
				last = capital
			}
		}
		slices.Sort(capitals)
		slices.Sort(moves)
		t.Logf("%v: truth %.2f, forecast %.2f to %.2f (median %.2f) of premium; median move %.3f", book.sizes,
			truth/premium, capitals[0]/premium, slices.Max(capitals)/premium, capitals[len(capitals)/2]/premium, moves[len(moves)/2])
		assert.Less(t, capitals[len(capitals)/2], 2*truth+0.15*premium, book.sizes)
		assert.Greater(t, capitals[len(capitals)/2], truth, book.sizes)
		assert.Less(t, moves[len(moves)/2], 0.08, book.sizes)
	}
}

// simulated follows a model's own assumptions claim by claim, with none of the solver's tables, series or lattice.
// It draws each tail from the posterior by brute force, on a grid of shape and scale.
func simulated(m Model, surplus, years float64, paths int) (ruin, timeBelow, cost float64) {
	random := rand.New(rand.NewPCG(5, 6))
	type plausible struct {
		*posterior
		pick   distuv.Categorical
		tails  [][2]float64
		bodies distuv.Categorical
	}
	var choices []plausible
	for _, power := range thresholdPowers {
		p := plausible{posterior: newPosterior(&m.Severity, power)}
		var logs []float64
		for shape := 0.005; shape < 2; shape += 0.01 {
			for scale := p.threshold / 30; scale < 10*p.threshold; scale *= 1.03 {
				density := func(excess float64) float64 { return -math.Log(scale) - (1+1/shape)*math.Log1p(shape*excess/scale) }
				sum := density(imagined*p.threshold) - (shape-m.TailShape)*(shape-m.TailShape)/(2*m.TailShapeError*m.TailShapeError)
				for i := range p.body {
					sum += m.Counts[i] * density(m.Amounts[i]-p.threshold)
				}
				p.tails, logs = append(p.tails, [2]float64{shape, scale}), append(logs, sum)
			}
		}
		top := slices.Max(logs)
		for i := range logs {
			logs[i] = math.Exp(logs[i] - top)
		}
		p.pick, p.bodies = distuv.NewCategorical(logs, random), distuv.NewCategorical(m.Counts[p.body:], random)
		choices = append(choices, p)
	}
	student := distuv.StudentsT{Sigma: math.Sqrt(1 - 2.0/levelFreedom), Nu: levelFreedom, Src: random}
	for range paths {
		p := &choices[random.IntN(len(choices))]
		tail := p.tails[int(p.pick.Rand())]
		inTail := distuv.Gamma{Alpha: p.count + 1, Beta: 1, Src: random}.Rand()
		all := inTail + p.all - p.count
		rate := m.Rate * all / (p.all + 1) * math.Exp(math.Sqrt(m.LevelError*m.LevelError+m.Drift*m.Drift*years/3)*student.Rand())
		level, ruined, spent := surplus, false, map[[2]int]float64{}
		// pay keeps its own account of each part's treaty years.
		pay := func(loss, at float64) {
			loss = min(loss, m.LargestLoss)
			for k, part := range m.Kept {
				year := [2]int{k, int(math.Floor(at - cmp.Or(part.Renews, 1) + 1))}
				sofar, cover := spent[year], cmp.Or(part.Cover, math.Inf(1))
				if year[1] == 0 {
					sofar += part.Spent
				}
				var ceded float64
				switch {
				case part.Ends > 0 && at > part.Ends:
					continue
				case part.StopLoss:
					ceded = min(max(sofar+loss-part.Excess, 0), cover) - min(max(sofar-part.Excess, 0), cover)
					spent[year] += loss
				case part.Excess > 0:
					ceded = min(max(loss-part.Excess, 0), cover, cmp.Or(part.Yearly, math.Inf(1))-sofar)
					spent[year] += ceded
				}
				loss = (loss - ceded) * part.Factor
			}
			level -= loss
		}
		for at := 0.0; at < years; {
			wait := min(random.ExpFloat64()/rate, years-at)
			if end := level + m.Premium*wait; min(level, end) < 0 {
				deepest := -min(level, end)
				under := min(wait, deepest/math.Abs(m.Premium))
				timeBelow, cost, ruined = timeBelow+under, cost+under*(deepest-under*math.Abs(m.Premium)/2), true
			}
			at, level = at+wait, level+m.Premium*wait
			if random.Float64()*all < inTail {
				pay(p.threshold+tail[1]*math.Expm1(tail[0]*random.ExpFloat64())/tail[0], at)
			} else {
				pay(m.Amounts[p.body+int(p.bodies.Rand())], at)
			}
		}
		if ruined {
			ruin++
		}
	}
	return ruin / float64(paths), timeBelow / float64(paths), cost / float64(paths)
}

func TestTheForecastAgreesWithASimulationOfItsAssumptions(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		sizes                law.Law
		rate, loading, years float64
		limit                float64
	}{
		"heavy":   {law.Pareto{Shape: 2, Scale: 10}, 60, 0.2, 1, 0},
		"light":   {law.Gamma{Shape: 2, Scale: 5}, 200, 0.1, 1, 0},
		"sparse":  {law.Lognormal{SdLog: 1.5}, 8, 0.3, 0.25, 0},
		"limited": {law.Pareto{Shape: 1.5, Scale: 10}, 60, -0.1, 2, 150},
		"run-off": {law.Exponential{Mean: 10}, 40, -1.5, 1, 0},
	} {
		m := modelOf(steady(c.sizes, c.rate, 5, 1), 1826, (1+c.loading)*c.rate*c.sizes.Moment(1), Assumptions{})
		if m.Dispersion, m.LargestLoss = 1, 20*m.Amounts[0]; c.limit > 0 {
			m.Severity, _ = m.Limited(c.limit)
		}
		s := solved(t, m)
		for _, target := range []float64{0.1, 0.01} {
			surplus := s.CapitalNeeded(target, c.years).Value
			ruin, timeBelow, cost := simulated(m, surplus, c.years, int(600/target))
			ownTime, ownCost := s.BelowZero(surplus, c.years)
			t.Logf("%s at %v: ruin %.2f, time %.2f and cost %.2f of the simulated", name, target, target/ruin, ownTime.Value/timeBelow, ownCost.Value/cost)
			// 600 ruined paths have a standard error of 4% in their count, and several times that in their cost.
			assert.InEpsilon(t, ruin, s.Ruin(surplus, c.years).Value, 0.12, name)
			assert.InEpsilon(t, timeBelow, ownTime.Value, 0.2, name)
			assert.InEpsilon(t, cost, ownCost.Value, 0.35, name)
		}
	}
}

func TestWhatIsNeededGivesTheTargetBack(t *testing.T) {
	for _, rate := range []float64{3, 300, 30_000} {
		m := modelOf(steady(law.Lognormal{SdLog: 1}, rate, 4, 2), 1461, 1.8*rate, Assumptions{})
		m.Horizons = []float64{0.25, 1, 5}
		s, last := solved(t, m), 0.0
		for _, years := range m.Horizons {
			capital := s.CapitalNeeded(0.005, years).Value
			assert.GreaterOrEqual(t, capital, last)
			assert.InEpsilon(t, 0.005, s.Ruin(capital, years).Value, 1e-3)
			assert.LessOrEqual(t, s.Ruin(capital, years).Value, 0.005)
			assert.Greater(t, s.Ruin(0.99*capital, years).Value, 0.005)
			priced := m
			priced.Premium, last = s.PremiumNeeded(0.005, capital/2, years).Value, capital
			assert.InEpsilon(t, 0.005, solved(t, priced).Ruin(capital/2, years).Value, 1e-3)
		}
	}
}

func TestACatastropheIsOneLossWithOrWithoutItsCode(t *testing.T) {
	calm := steady(law.Exponential{Mean: 10}, 200, 5, 3)
	with := func(code bool) []claim {
		claims := slices.Clone(calm)
		for i, c := range steady(law.Exponential{Mean: 10}, 300, 3, 4) {
			if c.day, c.catastrophe = int64(400+500*(i%3)+i/3%2), ""; code {
				c.catastrophe = string(rune('a' + i%3))
			}
			claims = append(claims, c)
		}
		return claims
	}
	coded, uncoded, none := modelOf(with(true), 1826, 4000, Assumptions{}), modelOf(with(false), 1826, 4000, Assumptions{}), modelOf(calm, 1826, 4000, Assumptions{})
	assert.Equal(t, []int{3, 3, 0}, []int{coded.Catastrophes, uncoded.Catastrophes, none.Catastrophes})
	assert.InEpsilon(t, capitalOf(t, coded), capitalOf(t, uncoded), 0.25)
	assert.Greater(t, capitalOf(t, coded), coded.LargestCatastrophe-4000)
	assert.Zero(t, modelOf(with(false), 1826, 4000, Assumptions{NoStorms: true}).Catastrophes)

	monthly := slices.Clone(calm)
	for i := range monthly {
		monthly[i].day -= monthly[i].day % 30
	}
	turned := steady(law.Exponential{Mean: 10}, 1200, 5, 3)
	daily := capitalOf(t, modelOf(turned, 1826, 13_000, Assumptions{}))
	for i := range turned {
		if turned[i].day > 1460 {
			turned[i].day += (1825 - turned[i].day) % 30
		}
	}
	assert.Less(t, capitalOf(t, modelOf(turned, 1826, 13_000, Assumptions{})), 2*daily, "nor are they when a daily feed turns monthly")
	assert.Zero(t, modelOf(monthly, 1826, 4000, Assumptions{}).Catastrophes, "claims that are entered monthly are no storms")
}

func TestOddClaimsNeverReassure(t *testing.T) {
	usual := steady(law.Exponential{Mean: 10}, 100, 3, 5)
	var equal []claim
	for day := range int64(12) {
		equal = append(equal, claim{day: 90 * day, amount: 10})
	}
	for name, c := range map[string]struct {
		claims       []claim
		day          int64
		leastCapital float64
	}{
		"equal amounts":         {equal, 1096, 30},
		"one giant claim":       {append(slices.Clone(usual), claim{day: 500, amount: 1e6}), 1096, 1e6 / 2},
		"a tail with no mean":   {steady(law.Pareto{Shape: 0.7, Scale: 10}, 100, 3, 5), 1096, 1e6},
		"a year with no claims": {usual, 1096 + 365, 300},
	} {
		s := solved(t, modelOf(c.claims, c.day, 1.1*10*float64(len(c.claims))/3, Assumptions{}))
		capital := s.CapitalNeeded(0.005, 1).Value
		assert.Greater(t, capital, c.leastCapital, name)
		assert.False(t, math.IsInf(capital, 0), name)
		assert.Positive(t, s.Ruin(1e30, 1).Value, name)
	}
}

// BenchmarkForecast times all of a forecast's work, which does not grow with the book.
func BenchmarkForecast(b *testing.B) {
	for _, rate := range []float64{100, 1e6} {
		book := daybook.New(0)
		for _, c := range steady(law.Lognormal{SdLog: 1}, rate, 5, 1) {
			book.Count(c.day, c.amount, "", 1)
		}
		b.Run(fmt.Sprint(rate), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				c, _ := Calibrate(Evidence{Claims: book.Record(), Clock: 1826, Years: 5}, Assumptions{})
				s := solved(b, Model{Surplus: rate / 2, Premium: 1.8 * rate, Horizons: []float64{0.25, 1, 5}, Frequency: c.Frequency, Severity: c.Severity})
				for _, years := range s.model.Horizons {
					s.CapitalNeeded(0.005, years)
					s.BelowZero(rate/2, years)
					s.PremiumNeeded(0.005, rate/2, years)
				}
			}
		})
	}
}
