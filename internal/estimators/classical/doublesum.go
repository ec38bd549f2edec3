package classical

import (
	"math"
	"math/cmplx"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
)

// A sheet holds the double transforms already inverted in time, at each node in surplus, so that any
// surplus which those nodes serve costs one short sum. With R = 1/(κ(s) − q) and the local time at
// zero ℓ = Φ′/(s − Φ) − R, the transforms times q are
//
//	ruin:  1/s + q(1/s − 1/Φ)R
//	time:  (1/q − Φ′/Φ)/s − ℓ/s
//	cost:  (Φ′/Φ² − d/q²)/s − (1/q − Φ′/Φ)/s² + ℓ/s²
//
// The terms with R and ℓ go by the series, and the others are inverted in surplus by hand.
type sheet struct {
	inversion laplace.Inversion // In surplus.
	cuts      []cut             // One for each length of the series in time; the first is the longest.
}

type cut struct {
	byHand      [measures]float64 // The factors of 1/s.
	ruin, local []complex128      // (1/s − 1/Φ)R and ℓ/q.
}

type sheetKey struct {
	serving, horizonYears float64
	inSurplus, inTime     laplace.Level
	ends                  ends
}

// doubleSum inverts in surplus and in time. Both results hold the same
// values, with the error of cutting short the one series or the other.
func (s *Solver) doubleSum(surplus, horizonYears float64, inSurplus, inTime laplace.Level) (bySurplus, byTime figures) {
	key := sheetKey{laplace.Serving(surplus, s.typical), horizonYears, inSurplus, inTime, s.endsAt(surplus, horizonYears, inSurplus)}
	sheet := kept(s.sheets, key, func() *sheet { return s.newSheet(key) })
	// What the series would make of 1/s and 1/s², so that their aliasing cancels that of the other terms.
	aliasing := math.Exp(-sheet.inversion.A)
	one, linear := 1+aliasing, surplus+aliasing*(surplus+4*key.serving)

	weights, filter, terms := sheet.inversion.WeightsAt(surplus, inSurplus), inSurplus.Filter(), newTerms(inSurplus)
	var sums [measures][laplace.MostCompared]float64
	for i, c := range sheet.cuts {
		sums[ruin][i], sums[timeBelow][i] = one*c.byHand[ruin], one*c.byHand[timeBelow]
		sums[recoveryCost][i] = one*c.byHand[recoveryCost] - linear*c.byHand[timeBelow]
	}
	for k, weight := range weights {
		inverse := reciprocal(sheet.inversion.Node(k))
		timeWeight, costWeight := -weight*inverse, weight*inverse*inverse
		for i := range sheet.cuts {
			c := &sheet.cuts[i]
			for m, term := range [measures]float64{real(weight * c.ruin[k]), real(timeWeight * c.local[k]), real(costWeight * c.local[k])} {
				sums[m][i] += filter[k] * term
				if i == 0 {
					terms[m][k] = term
				}
			}
		}
	}
	for m := range measures {
		byTime[m] = figure.Figure{Value: sums[m][0], Error: laplace.Truncation(sums[m][:len(sheet.cuts)])}
		_, bySurplus[m].Error = inSurplus.Sum(terms[m], s.wanders())
		bySurplus[m].Value = byTime[m].Value
	}
	return bySurplus, byTime
}

// A row is one node in time, with its weight w.
type row struct {
	q, phi, ends complex128
	weight       complex128 // w/2, as the node and its conjugate each count.
	overQ, pole  complex128 // That times 1/q, and times Φ′/q.
}

func (s *Solver) newSheet(key sheetKey) *sheet {
	timeInversion := laplace.Inversion{At: key.horizonYears, A: laplace.Damping}
	roots, filters := s.roots(timeInversion, key.inTime), key.inTime.Compared(s.wanders())
	result := &sheet{inversion: clearOf(key.serving, roots), cuts: make([]cut, len(filters))}
	for i := range result.cuts {
		result.cuts[i].ruin, result.cuts[i].local = make([]complex128, key.inSurplus.Nodes()), make([]complex128, key.inSurplus.Nodes())
	}
	rows := make([]row, len(roots))
	for j, weight := range timeInversion.Weights(key.inTime) {
		r, z := roots[j], s.fromZero(roots[j])
		overQ := weight * z.inverseQ
		rows[j] = row{q: r.q, phi: r.phi, weight: times(weight, 0.5), overQ: times(overQ, 0.5)}
		if s.premium > 0 {
			rows[j].ends, rows[j].pole = key.ends.transform(r.phi), rows[j].overQ*r.slope
		} else { // Φ′/(s − Φ) has the limit −Φ′/Φ.
			rows[j].pole = -rows[j].overQ * z.logSlope
		}
		byHand := [measures]float64{real(overQ), real(overQ * (z.inverseQ - z.logSlope)), real(overQ * (z.costParts[0] - z.costParts[1]))}
		for i, filter := range filters {
			for m := 0; m < measures && j < len(filter); m++ {
				result.cuts[i].byHand[m] += filter[j] * byHand[m]
			}
		}
	}
	terms := make([][2]complex128, len(rows))
	for k, exponent := range s.exponents(result.inversion, key.inSurplus) {
		node := result.inversion.Node(k)
		fillTerms(terms, rows, node, exponent, key.ends.transform(node), s.premium > 0)
		for i, filter := range filters {
			var ruinSum, localSum complex128
			for j, factor := range filter {
				ruinSum, localSum = ruinSum+times(terms[j][0], factor), localSum+times(terms[j][1], factor)
			}
			result.cuts[i].ruin[k], result.cuts[i].local[k] = ruinSum, localSum
		}
	}
	return result
}

// fillTerms sets the terms in time of (1/s − 1/Φ)R and ℓ/q at one node s. That of the conjugate
// of q is the conjugate of the term at q and s̄.
func fillTerms(terms [][2]complex128, rows []row, node, exponent, ends complex128, earning bool) {
	for j := range rows {
		r := &rows[j]
		resolvent, mirrored := reciprocal(exponent-r.q), reciprocal(cmplx.Conj(exponent)-r.q)
		terms[j][0] = r.weight*(ends-r.ends)*resolvent + cmplx.Conj(r.weight*(cmplx.Conj(ends)-r.ends)*mirrored)
		local := -paired(r.overQ, resolvent, mirrored)
		if earning {
			terms[j][1] = local + paired(r.pole, reciprocal(node-r.phi), reciprocal(cmplx.Conj(node)-r.phi))
		} else {
			terms[j][1] = local + paired(r.pole, 1, 1)
		}
	}
}

// paired is w·a plus the conjugate of w·b.
func paired(w, a, b complex128) complex128 {
	sum, difference := a+b, a-b
	return complex(real(w)*real(sum)-imag(w)*imag(sum), real(w)*imag(difference)+imag(w)*real(difference))
}
