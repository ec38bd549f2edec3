package law

import (
	"math"
	"math/rand/v2"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var mistakes = map[string]string{
	"":                                      "gamma:shape=2,scale=5",
	"gama:shape=2":                          "did you mean gamma?",
	"log-normal:meanlog=1,sdlog=1":          "did you mean lognormal?",
	"exp:mean=1":                            "did you mean exponential?",
	"gamma:shape=2":                         "scale is missing; write it like gamma:shape=2,scale=5",
	"gamma:shape=2,rate=1":                  `no parameter "rate"`,
	"lognormal:meanlog=7,sd=1":              "did you mean sdlog?",
	"gamma:shape=2,scale=1,limt=4":          "did you mean limit?",
	"gamma:shape=2,scale=1,shape=3":         "shape is given twice",
	"gamma:shape=1e30,scale=1":              "shape must be from",
	"exponential:mean=NaN":                  "finite number",
	"exponential:mean=1e999":                "finite number",
	"exponential:mean=1,share=60":           "at most 1",
	"exponential:mean=1,share=0":            "share must be above zero",
	"pareto:shape=0,scale=1":                "above zero",
	"lognormal:meanlog=0,sdlog=40":          "moment of order 1 is too large",
	"weibull:shape=0.01,scale=1":            "moment of order 2 is too large",
	"benktander1:alpha=1,beta=1.5":          "at most alpha·(alpha+1)/2 = 1,",
	"benktander1:alpha=1,beta=0.00001":      "moment of order 3 is too large",
	"benktander2:alpha=1,beta=1":            "beta must be below 1",
	"loggamma:shapelog=1,ratelog=1,min=0":   "min must be above zero",
	"mixexp:weights=1/-1,means=1/2":         "above zero",
	"mixexp:weights=1,means=1/2":            "2 means but 1 weights",
	"mixexp:weights=1e308/1e308,means=1/2":  "finite sum",
	"table:values=1/2,weights=1":            "2 values but 1 weights",
	"table:values=1/2,weights=0/0":          "must have a weight",
	"table:values=1/2,weights=1/1,above=3":  "next to no claims",
	"empirical:file=claims.csv":             "files cannot be read here",
	"burr:shape1=1,shape2=1,scale=1e-200":   "scale must be from",
	"halfnormal:scale=1,factor=2,factor=2.": "given twice",
}

func TestMistakesShowTheSpelling(t *testing.T) {
	for text, want := range mistakes {
		_, err := Parse(text, nil)
		assert.ErrorContains(t, err, want, text)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range Examples() {
		f.Add(text)
		f.Add(text + ",above=2,limit=500,share=0.3,factor=7")
	}
	for text := range mistakes {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) { checkRefusedOrSound(t, text) })
}

func TestExtremeParameters(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	number := regexp.MustCompile(`[=/][0-9.]+`)
	accepted := 0
	for _, example := range Examples() {
		for _, wrappers := range []string{"", ",above=12", ",limit=150,share=0.5"} {
			for range 150 {
				text := number.ReplaceAllStringFunc(example+wrappers, func(old string) string {
					if random.IntN(3) == 0 {
						return old
					}
					digits := []float64{2, 12, 110, 308}[random.IntN(4)]
					return old[:1] + spell(math.Pow(10, digits*(2*random.Float64()-1)))
				})
				if checkRefusedOrSound(t, text) {
					accepted++
				}
			}
		}
	}
	assert.Greater(t, accepted, 1000)
}

// checkRefusedOrSound requires a refusal that shows a spelling, or else a law that reads back and keeps the inequalities of any law.
func checkRefusedOrSound(t *testing.T, text string) (accepted bool) {
	t.Helper()
	claims, err := Parse(text, readAmounts)
	if err != nil {
		require.Regexp(t, `write (it|one) like`, err.Error())
		return false
	}
	assert.Equal(t, claims.String(), mustParse(t, claims.String()).String(), text)
	assert.GreaterOrEqual(t, claims.Decay(), 0.0, text)
	// Lyapunov: the k-th root of a moment does not fall with k.
	mean, second, third := claims.Moment(1), math.Sqrt(claims.Moment(2)), math.Cbrt(claims.Moment(3))
	assert.True(t, mean > 0 && mean <= second*(1+1e-6) && second <= third*(1+1e-6), "%s: %v, %v, %v", text, mean, second, third)
	last := 0.0
	for _, p := range []float64{0, 0.1, 0.5, 0.999} {
		x := claims.Quantile(p)
		survival := claims.Survival(x)
		assert.True(t, x >= last*(1-1e-9) && survival >= 0 && survival <= 1, "%s at %v: %v, %v", text, p, x, survival)
		assert.LessOrEqual(t, x*(1-p), mean*(1+1e-6), "%s breaks Markov's inequality at %v", text, p)
		last = x
	}
	return true
}

func TestWrappersFollowTheFileOfASplicedLaw(t *testing.T) {
	readFile := func(path string) ([]float64, error) {
		assert.Equal(t, "a,b.csv", path)
		amounts := make([]float64, 300)
		for i := range amounts {
			amounts[i] = Pareto{3, 20}.Quantile((float64(i) + 0.5) / 300)
		}
		return amounts, nil
	}
	for _, rest := range []string{",share=0.5", ",limit=90,threshold=10", ",threshold=10,above=2,factor=3"} {
		claims, err := Parse("spliced:file=a,b.csv"+rest, readFile)
		require.NoError(t, err, rest)
		again, err := Parse(claims.String(), readFile)
		require.NoError(t, err, rest)
		assert.InDelta(t, claims.Moment(1), again.Moment(1), 0, rest)
	}
}
