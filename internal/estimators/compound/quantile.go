package compound

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// Sum is the law of total claims under either model.
type Sum interface {
	Mean() float64
	Variance() float64
	Zero() float64
	Span() float64
	Floor() float64
	Reach(chance float64) float64
	Lattice(step, top float64) (*Lattice, error)
}

// Tail holds a quantile, and the mean of the quantiles above it (the tail value at risk).
type Tail struct {
	Amount, Mean figure.Figure
	// Exact tells that no claim was rounded to a lattice.
	Exact bool
}

const (
	// mostWindows bounds the search for a window that holds a quantile well.
	mostWindows = 60
	// meanError is the relative error of the mean that a lattice has.
	meanError = 1e-10
	noMean    = "the claims' tail is so heavy that they have no finite mean"
)

// TailAt finds the quantile at p on a lattice of about this many points, and its error from one twice as coarse.
func TailAt(sum Sum, p float64, points int) Tail {
	tail := Tail{Amount: figure.Figure{}, Mean: figure.Figure{Value: sum.Mean() / (1 - p)}, Exact: true}
	if p > sum.Zero()*(1+1e-14) {
		var err error
		if tail, err = tailAboveZero(sum, p, points); err != nil {
			unknown := figure.Figure{Value: math.NaN(), Reason: errUnresolved.Error()}
			tail = Tail{Amount: unknown, Mean: unknown}
		}
	}
	if math.IsInf(sum.Mean(), 1) {
		tail.Mean = figure.Figure{Value: math.Inf(1), Reason: noMean}
	}
	return tail
}

func tailAboveZero(sum Sum, p float64, points int) (Tail, error) {
	fine, err := latticeAround(sum, p, points)
	if err != nil {
		return Tail{}, err
	}
	read := func(l *Lattice) (amount, mean float64) {
		amount = l.Quantile(p)
		return amount, amount + l.StopLoss(amount)/(1-p)
	}
	amount, mean := read(fine)
	// Rounding in the masses acts like a change in p, and reaches the tail mean through the stop-loss.
	meanNoise := (fine.Rounding*(amount-fine.Origin) + meanError*fine.Mean) / (1 - p)
	if fine.Exact {
		tail := Tail{Amount: figure.Figure{Value: amount}, Mean: figure.Figure{Value: mean, Error: meanNoise}, Exact: true}
		if next := fine.Quantile(p + 2*fine.Rounding); next-amount < 100*fine.Step && min(p, 1-p) < 1e6*fine.Rounding {
			tail.Amount.Error = next - amount // So far out, a near tie may be rounding.
		}
		return tail, nil
	}
	coarse, err := sum.Lattice(2*fine.Step, fine.Top()-fine.Step)
	if err == nil && math.IsInf(coarse.Quantile(p), 1) {
		coarse, err = sum.Lattice(2*fine.Step, 2*fine.Top()-fine.Origin)
	}
	if err != nil {
		return Tail{}, err
	}
	coarseAmount, coarseMean := read(coarse)
	noise := fine.Quantile(p+fine.Rounding) - fine.Quantile(max(p-fine.Rounding, p/2)) + meanError*amount
	tail := Tail{
		Amount: figure.Figure{Value: amount, Error: 3*math.Abs(amount-coarseAmount) + fine.Step/16 + fine.Blur + noise},
		Mean:   figure.Figure{Value: mean, Error: 3*math.Abs(mean-coarseMean) + fine.Step/16 + fine.Blur + meanNoise},
	}
	if span := sum.Span(); span > 0 { // The total is a multiple of the span, though the lattice does not show it.
		tail.Amount.Value, tail.Amount.Error = span*math.Round(amount/span), tail.Amount.Error+span/2
	}
	if !(tail.Amount.Error < amount/2) {
		return Tail{}, errUnresolved
	}
	return tail, nil
}

// latticeAround widens or narrows the window until the quantile lies well inside it.
func latticeAround(sum Sum, p float64, points int) (*Lattice, error) {
	floor := sum.Floor()
	width := max(sum.Reach(1-p)-floor, 1e-6*floor)
	for range mostWindows {
		step := width / float64(points-4)
		if span := sum.Span(); span > step/4 {
			step = span
		}
		l, err := sum.Lattice(step, floor+width)
		if err != nil {
			return nil, err
		}
		switch depth := l.Quantile(p) - floor; {
		case l.Exact && depth < math.Inf(1):
			return l, nil
		case depth > 0.95*width:
			width *= 2
		case depth < width/5 && depth > -step && width > 1e-5*floor:
			width = 2 * (max(depth, 0) + step)
		default:
			return l, nil
		}
	}
	return nil, errUnresolved
}
