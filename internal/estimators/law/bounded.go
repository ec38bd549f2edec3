package law

import (
	"fmt"
	"math"
	"sync"
)

// bounded is the law of min(X, limit) given X ≥ above. No limit is +Inf.
type bounded struct {
	base         Law
	above, limit float64
	recorded     float64 // P(X ≥ above)
	moments      *lazyMoments
}

// lazyMoments keeps the first few moments that take a quadrature, each from its first use.
type lazyMoments [checkedMoments]struct {
	once  sync.Once
	value float64
}

func (m *lazyMoments) get(k int, integrate func(k int) float64) float64 {
	if k > len(m) {
		return integrate(k)
	}
	kept := &m[k-1]
	kept.once.Do(func() { kept.value = integrate(k) })
	return kept.value
}

// Bound gives the law of a claim that is recorded only from above up and paid
// only up to limit. Zero leaves either unset.
func Bound(base Law, above, limit float64) (Law, error) {
	if !(above >= 0) || math.IsInf(above, 0) {
		return nil, fmt.Errorf("above must be a finite amount above zero, not %v", above)
	}
	if !(limit >= 0) || math.IsInf(limit, 0) {
		return nil, fmt.Errorf("limit must be a finite amount above zero, not %v", limit)
	}
	if above == 0 && limit == 0 {
		return base, nil
	}
	if inner, factor := unscaled(base); factor != 1 {
		return boundScaled(inner, factor, above, limit)
	}
	if net, ok := base.(layered); ok {
		return net.bound(above, limit)
	}
	if limit == 0 {
		limit = math.Inf(1)
	}
	if inner, ok := base.(bounded); ok {
		base, above, limit = inner.base, max(above, inner.above), min(limit, inner.limit)
	}
	if limit <= above {
		return nil, fmt.Errorf("limit (%s) must be greater than above (%s)", spell(limit), spell(above))
	}
	recorded := base.Survival(math.Nextafter(above, -1))
	if !(recorded > 1e-200) {
		return nil, fmt.Errorf("the law has next to no claims of %s or more", spell(above))
	}
	if table, ok := base.(*Table); ok {
		return boundTable(table, above, limit)
	}
	return bounded{base, above, limit, recorded, new(lazyMoments)}, nil
}

// boundScaled bounds factor × X by moving the bounds to X.
func boundScaled(inner Law, factor, above, limit float64) (Law, error) {
	threshold := above / factor
	atoms, _ := Breaks(inner)
	for _, atom := range atoms {
		if factor*atom.Value >= above { // Rounding must not drop an atom at the threshold.
			threshold = min(threshold, atom.Value)
		}
	}
	result, err := Bound(inner, threshold, limit/factor)
	if err != nil {
		return nil, fmt.Errorf("before claims are scaled by %s, %w", spell(factor), err)
	}
	return Scale(result, factor)
}

func boundTable(table *Table, above, limit float64) (Law, error) {
	var values, weights []float64
	for i, atom := range table.atoms {
		if atom.Value >= above {
			values, weights = append(values, min(atom.Value, limit)), append(weights, table.weights[i])
		}
	}
	return NewTable(values, weights)
}

func (b bounded) capped() bool { return !math.IsInf(b.limit, 1) }

// Survival implements Law.
func (b bounded) Survival(x float64) float64 {
	switch {
	case x < b.above:
		return 1
	case x >= b.limit:
		return 0
	}
	return min(b.base.Survival(x)/b.recorded, 1)
}

// Quantile implements Law.
func (b bounded) Quantile(p float64) float64 {
	if b.recorded > 0.01 && p < 1-1e-6 {
		return min(max(b.base.Quantile(1-b.recorded+p*b.recorded), b.above), b.limit)
	}
	// Far in the base's tail its probabilities round to 1.
	return searchQuantile(b, p, b.above, b.limit)
}

// Moment implements Law.
func (b bounded) Moment(k int) float64 { return b.moments.get(k, b.integrateMoment) }

// integrateMoment is aboveᵏ + ∫k·xᵏ⁻¹F̄(x)dx/F̄(above), from above to limit.
func (b bounded) integrateMoment(k int) float64 {
	floor := math.Pow(b.above, float64(k))
	if !b.capped() {
		return floor + tailMoment(b.base, k, b.above)/b.recorded
	}
	return floor + partialMoment(b.base, k, b.above, b.limit)/b.recorded
}

// Decay implements Law.
func (b bounded) Decay() float64 {
	if b.capped() {
		return math.Inf(1)
	}
	return b.base.Decay()
}

// Atoms implements Rough.
func (b bounded) Atoms() []Atom {
	var kept []Atom
	atoms, _ := Breaks(b.base)
	for _, atom := range atoms {
		if atom.Value >= b.above && atom.Value < b.limit {
			kept = append(kept, Atom{atom.Value, atom.Probability / b.recorded})
		}
	}
	if b.capped() {
		if reaching := b.Survival(math.Nextafter(b.limit, 0)); reaching > 0 {
			kept = append(kept, Atom{b.limit, reaching})
		}
	}
	return kept
}

// Kinks implements Rough.
func (b bounded) Kinks() []float64 {
	var kept []float64
	if b.above > 0 {
		kept = append(kept, b.above)
	}
	_, kinks := Breaks(b.base)
	for _, kink := range kinks {
		if kink > b.above && kink < b.limit {
			kept = append(kept, kink)
		}
	}
	if b.capped() {
		kept = append(kept, b.limit)
	}
	return kept
}

func (b bounded) String() string {
	text := b.base.String()
	if b.above > 0 {
		text += ",above=" + spell(b.above)
	}
	if b.capped() {
		text += ",limit=" + spell(b.limit)
	}
	return text
}
