package interest

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/root"
)

// Bounds holds the two coefficients of Cai and Dickson (2003), and the bound on ruin ever that each gives.
type Bounds struct{ R1, R2, Bound1, Bound2 figure.Figure }

// Bounds gives the coefficients, which need a light tail. With Y a claim and a(w) = s(w)·exp(−δw):
//
//	R₁ solves E exp(r(Y·exp(−δW) − c·a(W))) = 1, and ψ(u) ≤ exp(−R₁u);
//	R₂ solves E exp(rY)·E exp(−rc·s(W)) = 1, and ψ(u) ≤ β·E exp(R₂Y)·E exp(−R₂(u + (c + δu)·s(W))).
//
// Each equation is integrated by parts and divided by r, which removes its root at zero.
func (s *Solver) Bounds() Bounds {
	if s.Claims.Decay() == 0 {
		none := figure.Unknown("the claims have a heavy tail, so there is no adjustment coefficient")
		return Bounds{none, none, none, none}
	}
	transform := laplace.NewTransform(s.Claims, s.Claims.Moment(1), 0)
	// excess is (E exp(rY) − 1)/r, and slope is E Y·exp(rY).
	generating := func(r float64) (excess, slope float64) {
		if closed, ok := s.Claims.(law.Generating); ok && r > s.Claims.Decay()/4 {
			value, slope := closed.MGF(r)
			return (value - 1) / r, slope
		}
		value, derivative := transform.At(complex(-r, 0))
		return -real(value), r*real(derivative) - real(value)
	}
	// earned is (1 − E exp(−r·income·s(W)))/r.
	earned := func(r, income float64) float64 {
		return s.waits.integral(0, math.Inf(1), func(w float64) float64 {
			return income * math.Exp(min(s.Interest*w, 300)-r*income*s.accrued(w))
		})
	}

	var b Bounds
	b.R1 = s.coefficient(func(r float64) float64 {
		excess, _ := generating(r)
		return excess - s.waits.integral(0, math.Inf(1), func(w float64) float64 {
			discount := math.Exp(-min(s.Interest*w, 300))
			excess, slope := generating(r * discount)
			return discount * math.Exp(-r*s.Premium*s.accrued(w)*discount) * (s.Premium*(1+r*discount*excess) + s.Interest*slope)
		})
	})
	b.R2 = s.coefficient(func(r float64) float64 {
		excess, _ := generating(r)
		return excess/(1+r*excess) - earned(r, s.Premium)
	})
	b.Bound1 = s.bound(b.R1, func(float64) float64 { return 1 })
	b.Bound2 = s.bound(b.R2, func(r float64) float64 {
		excess, _ := generating(r)
		return s.beta(r, 1+r*excess) * (1 + r*excess) * max(1-r*earned(r, s.Premium+s.Interest*s.Surplus), 1e-8)
	})
	return b
}

// beta is 1 over the least E[exp(r(Y − t)) | Y > t]. The smooth light-tailed laws have a monotone hazard,
// so the least is at t = 0 or in the limit. For any other law it is taken as 1, which always holds.
func (s *Solver) beta(r, generating float64) float64 {
	if atoms, kinks := law.Breaks(s.Claims); len(atoms)+len(kinks) > 0 {
		return 1
	}
	return max(1/generating, 1-r/s.Claims.Decay())
}

func (s *Solver) bound(r figure.Figure, factor func(r float64) float64) figure.Figure {
	switch {
	case r.Reason != "":
		return r
	case s.Surplus < 0:
		return figure.Figure{Value: 1}
	}
	bound := min(factor(r.Value)*math.Exp(-r.Value*s.Surplus), 1)
	return figure.Figure{Value: bound, Error: bound * r.Error * (s.Surplus + 1/r.Value)}
}

// coefficient finds where a balance turns from negative to positive.
func (s *Solver) coefficient(balance func(r float64) float64) figure.Figure {
	mean := s.Claims.Moment(1)
	low, high := 1e-13/mean, s.Claims.Decay()
	atLow := balance(low)
	if !(atLow < -1e-12*mean) {
		return figure.Unknown("the premium, with its interest over one wait, does not exceed the expected claim, so this coefficient does not exist")
	}
	r := crossing(root.Search{Low: low, High: high, AtLow: atLow, Guess: min(mean/s.Claims.Moment(2), high/2), Tolerance: 1e-10}, balance)
	// The integrals hold to about 10⁻⁹ of a claim; the root is confirmed only where the balance clears that.
	noise := 1e-9 * mean / (1 + r*mean)
	for width := 1e-7; width < 0.02 && !math.IsNaN(r); width *= 10 {
		above := r * (1 + width)
		if balance(r*(1-width)) < -noise && (above < high && balance(above) > noise || above >= high && balance((r+high)/2) > 0) {
			return figure.Figure{Value: r, Error: r * width}
		}
	}
	return figure.Unknown("no root of this coefficient's equation can be found: claims may never outweigh the premium of a wait")
}
