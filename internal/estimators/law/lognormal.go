package law

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Lognormal is the law of exp(Y), where Y is normal with mean MeanLog and standard deviation SdLog.
type Lognormal struct{ MeanLog, SdLog float64 }

func readLognormal(p *parameters) Law { return Lognormal{p.number("meanlog"), p.positive("sdlog")} }

// Survival uses erfc, since one minus the distribution function loses the far tail.
func (l Lognormal) Survival(x float64) float64 {
	return math.Erfc((math.Log(max(x, 0))-l.MeanLog)/(l.SdLog*math.Sqrt2)) / 2
}

// Quantile implements Law.
func (l Lognormal) Quantile(p float64) float64 {
	return math.Exp(l.MeanLog + l.SdLog*mathext.NormalQuantile(p))
}

// Moment is exp(k·MeanLog + (k·SdLog)²/2).
func (l Lognormal) Moment(k int) float64 {
	spread := float64(k) * l.SdLog
	return math.Exp(float64(k)*l.MeanLog + spread*spread/2)
}

// Decay implements Law.
func (Lognormal) Decay() float64 { return 0 }

func (Lognormal) tailIndex() float64 { return math.Inf(1) }

// LogDensity implements Continuous.
func (l Lognormal) LogDensity(x float64) float64 {
	logX := math.Log(x)
	z := (logX - l.MeanLog) / l.SdLog
	return -z*z/2 - logX - math.Log(l.SdLog*math.Sqrt2*math.SqrtPi)
}

func (l Lognormal) String() string {
	return "lognormal:meanlog=" + spell(l.MeanLog) + ",sdlog=" + spell(l.SdLog)
}
