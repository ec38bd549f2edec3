package periods

import (
	"math"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/compound"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/walk"
)

// negligible is the chance of a total so large or so small that it is left out.
const negligible = 1e-15

// A total is the law of one period's claims.
type total struct {
	claims law.Law
	// sum is the Poisson sum of the claims. Where they are the total already it has one claim
	// expected, so that its cumulant is their E exp(rX) − 1.
	sum    *compound.Total
	summed bool
	mean   float64
	// The total lies from floor to ceiling but for a negligible chance, and mostly within about scale of its middle.
	floor, ceiling, middle, scale float64
}

func newTotal(model Model) (*total, error) {
	t := &total{claims: model.Claims, summed: model.Rate > 0, mean: model.Expected()}
	expected := 1.0
	if t.summed {
		expected = model.Rate
	}
	var err error
	if t.sum, err = compound.New(model.Claims, expected, 1); err != nil {
		return nil, err
	}
	if t.summed {
		t.floor, t.ceiling = t.sum.Floor(), t.sum.Reach(negligible)
		t.middle = min(t.mean, t.sum.Reach(0.5))
		t.scale = (t.sum.Reach(0.2) - t.floor) / 10
		return t, nil
	}
	t.floor, t.ceiling, t.middle = t.claims.Quantile(negligible), t.exceededWith(negligible), t.claims.Quantile(0.5)
	if t.scale = (t.claims.Quantile(0.9) - t.claims.Quantile(0.1)) / 2.5; !(t.scale > 1e-9*t.middle) {
		t.scale = t.exceededWith(t.claims.Survival(0)/100) / 4
	}
	return t, nil
}

// canExceed tells whether the total is ever above an amount. A survival function that has only underflowed is not believed.
func (t *total) canExceed(amount float64) bool {
	if t.summed || t.claims.Survival(amount) > 0 {
		return true
	}
	atoms, ends := law.Breaks(t.claims)
	ends = slices.Clone(ends)
	for _, atom := range atoms {
		ends = append(ends, atom.Value)
	}
	return len(ends) == 0 || !math.IsInf(t.claims.Decay(), 1) || t.claims.Survival(slices.Max(ends)) > 0
}

// cumulant is ln E exp(rX), and +Inf where that does not exist or cannot be followed.
func (t *total) cumulant(r float64) float64 {
	if !t.summed {
		switch claims := t.claims.(type) { // A narrow law far from zero overflows unless it is taken in logarithms.
		case law.Gamma:
			return -claims.Shape * math.Log1p(-min(r*claims.Scale, 1))
		case *law.Table:
			atoms, grown := claims.Atoms(), 0.0
			shift := max(r*atoms[0].Value, r*atoms[len(atoms)-1].Value)
			for _, atom := range atoms {
				grown += atom.Probability * math.Expm1(r*atom.Value-shift)
			}
			return shift + math.Log1p(max(grown, negligible-1))
		}
	}
	value, _ := t.sum.Cumulant(r)
	if !t.summed {
		value = math.Log1p(max(value, 1e-7-1))
	}
	if math.IsNaN(value) {
		return math.Inf(1)
	}
	return value
}

// onLattice puts the total on multiples of step up to top, keeping its mean. It also gives the error in a sum of its masses.
func (t *total) onLattice(step, top float64) (losses walk.Step, rounding float64, err error) {
	whole := top >= t.ceiling
	top = max(min(top, t.ceiling), t.floor) + step
	switch {
	case t.summed && t.floor > 0 && step > 2*t.scale:
		if losses, rounding, err = t.gathered(step, top); err != nil {
			return losses, 0, err
		}
	case t.summed:
		lattice, err := t.sum.Lattice(step, top)
		if err != nil {
			return losses, 0, err
		}
		losses, rounding = walk.Step{First: int(math.Round(lattice.Origin / step)), Mass: lattice.Masses, Beyond: lattice.Beyond}, lattice.Rounding
	default:
		losses, rounding = t.shared(step, top), 1e-14
	}
	if whole && t.claims.Decay() > 0 { // What is beyond is rounding.
		losses.Beyond = 0
		sum := walk.Surplus{Mass: losses.Mass}.Total()
		for i := range losses.Mass {
			losses.Mass[i] /= sum
		}
		return losses, rounding, nil
	}
	losses.Excess = max(t.mean/step-losses.Mean(), 0)
	return losses, rounding, nil
}

// gathered serves a step that is wider than a sum of many claims is spread, where rounding each claim would blur the sum.
// It shares out the masses of a lattice that suits the sum. Past the end of that, the tail is that of one large claim.
func (t *total) gathered(step, top float64) (losses walk.Step, rounding float64, err error) {
	const points = 1 << 12
	fine := t.scale / 2
	lattice, err := t.sum.Lattice(fine, min(top, t.floor+points*fine))
	if err != nil {
		return losses, 0, err
	}
	losses.First = int(lattice.Origin / step)
	losses.Mass = make([]float64, int(max(top, lattice.Top())/step)+2-losses.First)
	for i, mass := range lattice.Masses {
		whole, part := math.Modf((lattice.Origin + float64(i)*fine) / step)
		losses.Mass[int(whole)-losses.First] += (1 - part) * mass
		losses.Mass[int(whole)-losses.First+1] += part * mass
	}
	losses.Beyond = lattice.Beyond
	atEnd := max(t.claims.Survival(lattice.Top()-t.middle), math.SmallestNonzeroFloat64)
	for k := int(lattice.Top()/step) - losses.First; k < len(losses.Mass); k++ {
		beyond := lattice.Beyond * min(t.claims.Survival((float64(losses.First+k)+0.5)*step-t.middle)/atEnd, 1)
		losses.Mass[k], losses.Beyond = losses.Mass[k]+losses.Beyond-beyond, beyond
	}
	return losses, lattice.Rounding, nil
}

// shared gives the lattice whose P(X > k) is the mean of the law's survival function over cell k (De Vylder and Goovaerts).
func (t *total) shared(step, top float64) walk.Step {
	losses := walk.Step{First: int(t.floor / step), Beyond: 1}
	atoms, _ := law.Breaks(t.claims)
	for k := losses.First; float64(k-1)*step < top; k++ {
		from, to, area := float64(k)*step, float64(k+1)*step, 0.0
		for ; len(atoms) > 0 && atoms[0].Value < to; atoms = atoms[1:] {
			if atoms[0].Value > from {
				area, from = area+t.area(from, atoms[0].Value, 0), atoms[0].Value
			}
		}
		survival := min((area+t.area(from, to, 0))/(to-float64(k)*step), losses.Beyond)
		losses.Mass, losses.Beyond = append(losses.Mass, losses.Beyond-survival), survival
	}
	return losses
}

// area integrates the survival function where it has no jump, halving until Gauss's rule and Simpson's agree.
func (t *total) area(from, to float64, depth int) float64 {
	survival, width, middle := t.claims.Survival, to-from, (from+to)/2
	left, right := survival(from), survival(math.Nextafter(to, 0))
	if left == right {
		return left * width
	}
	centre, apart := survival(middle), width*math.Sqrt(0.15)
	gauss := (5*survival(middle-apart) + 8*centre + 5*survival(middle+apart)) / 18
	if depth < 40 && math.Abs(gauss-(left+4*centre+right)/6) > 1e-7*left+1e-15 {
		return t.area(from, middle, depth+1) + t.area(middle, to, depth+1)
	}
	return gauss * width
}

// exceededWith is an amount that the law exceeds with at most this chance, within a factor of 2 of the least such or else the median.
func (t *total) exceededWith(chance float64) float64 {
	amount := t.claims.Quantile(max(0.5, 1-t.claims.Survival(0)/2))
	for amount = max(amount, 1e-280); t.claims.Survival(amount) > chance && amount < 1e280; {
		amount *= 2
	}
	return amount
}
