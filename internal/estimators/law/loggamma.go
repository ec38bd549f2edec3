package law

import "math"

// LogGamma is the law of Min·exp(Y), where Y is gamma with shape ShapeLog and rate RateLog.
type LogGamma struct{ ShapeLog, RateLog, Min float64 }

func readLogGamma(p *parameters) Law {
	return LogGamma{p.gammaShape("shapelog"), p.positive("ratelog"), p.optional("min", 1)}
}

func (l LogGamma) logarithm() Gamma { return Gamma{l.ShapeLog, 1 / l.RateLog} }

// Survival implements Law.
func (l LogGamma) Survival(x float64) float64 { return l.logarithm().Survival(logExcess(x, l.Min)) }

// Quantile implements Law.
func (l LogGamma) Quantile(p float64) float64 { return l.Min * math.Exp(l.logarithm().Quantile(p)) }

// Moment is Minᵏ·(1 − k/RateLog)^−ShapeLog for k < RateLog.
func (l LogGamma) Moment(k int) float64 {
	if float64(k) >= l.RateLog {
		return math.Inf(1)
	}
	return math.Exp(float64(k)*math.Log(l.Min) + l.ShapeLog*math.Log1p(float64(k)/(l.RateLog-float64(k))))
}

// Decay implements Law.
func (LogGamma) Decay() float64 { return 0 }

func (l LogGamma) tailIndex() float64 { return l.RateLog }

// LogDensity implements Continuous.
func (l LogGamma) LogDensity(x float64) float64 {
	switch {
	case x < l.Min:
		return math.Inf(-1)
	case x == l.Min && l.ShapeLog == 1:
		return math.Log(l.RateLog / x)
	}
	return l.logarithm().LogDensity(logExcess(x, l.Min)) - math.Log(x)
}

// Atoms implements Rough.
func (LogGamma) Atoms() []Atom { return nil }

// Kinks implements Rough.
func (l LogGamma) Kinks() []float64 { return []float64{l.Min} }

func (l LogGamma) String() string {
	return "loggamma:shapelog=" + spell(l.ShapeLog) + ",ratelog=" + spell(l.RateLog) + ",min=" + spell(l.Min)
}
