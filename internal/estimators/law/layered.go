package law

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"
)

// MaxLayers is the most layers on one claim.
const MaxLayers = 100

// Layer pays the part of an amount that lies above Excess, up to Cover.
type Layer struct {
	Cover  float64 `json:"cover"`
	Excess float64 `json:"excess"`
}

// Pays is the layer's part of an amount.
func (l Layer) Pays(amount float64) float64 { return min(max(amount-l.Excess, 0), l.Cover) }

func (l Layer) top() float64 { return l.Excess + l.Cover }

func (l Layer) String() string { return spell(l.Cover) + "xs" + spell(l.Excess) }

// Check refuses a layer that covers nothing, or whose amounts are out of range.
func (l Layer) Check() error {
	if !(l.Cover > 0 && l.Excess >= 0 && l.top() <= largestParameter) {
		return fmt.Errorf("%v must have a cover above zero and an excess from zero up, which add up to at most %g", l, largestParameter)
	}
	return nil
}

// A tower is layers in ascending order, with a gap between each and the next.
type tower []Layer

// newTower joins the layers that touch or overlap.
func newTower(layers []Layer) (t tower) {
	for _, l := range slices.SortedFunc(slices.Values(layers), byExcess) {
		if last := len(t) - 1; last >= 0 && l.Excess <= t[last].top() {
			t[last].Cover = max(t[last].Cover, l.top()-t[last].Excess)
		} else {
			t = append(t, l)
		}
	}
	return t
}

func byExcess(a, b Layer) int { return cmp.Compare(a.Excess, b.Excess) }

// net is what the layers leave of an amount.
func (t tower) net(gross float64) float64 {
	kept, top := 0.0, 0.0
	for _, l := range t {
		if gross <= l.Excess {
			break
		}
		kept, top = kept+(l.Excess-top), l.top()
	}
	return kept + max(gross-top, 0)
}

// gross gives the least and the greatest amount of which the layers leave net.
func (t tower) gross(net float64) (least, greatest float64) {
	kept, top := 0.0, 0.0
	for _, l := range t {
		retention := kept + (l.Excess - top)
		if net == retention {
			return l.Excess, l.top()
		} else if net < retention {
			break
		}
		kept, top = retention, l.top()
	}
	return top + (net - kept), top + (net - kept)
}

// layered is the law of a claim net of layers. It lies outside any bounds and inside any scale, so that every law has one spelling.
type layered struct {
	base  Law
	tower tower
	atoms []Atom
	kinks []float64
	// jumps are the base's atoms.
	jumps   []Atom
	moments *lazyMoments
}

// CheckLayers refuses layers that cannot lie on one claim together.
func CheckLayers(layers []Layer) error {
	if len(layers) > MaxLayers {
		return fmt.Errorf("there are %d layers; give at most %d", len(layers), MaxLayers)
	}
	layers = slices.SortedFunc(slices.Values(layers), byExcess)
	for i, l := range layers {
		if err := l.Check(); err != nil {
			return err
		}
		if i > 0 && l.Excess < layers[i-1].top()*(1-1e-14) {
			return fmt.Errorf("%v overlaps %v, which reaches %s; each layer sees the whole claim", l, layers[i-1], spell(layers[i-1].top()))
		}
	}
	return nil
}

// Cede gives the law of what layers leave of a claim. Each sees the whole claim.
func Cede(base Law, layers ...Layer) (Law, error) {
	if err := CheckLayers(layers); err != nil {
		return nil, err
	}
	if len(layers) == 0 {
		return base, nil
	}
	layers = slices.Clone(layers)
	inner, factor := unscaled(base)
	for i, l := range layers {
		layers[i] = Layer{l.Cover / factor, l.Excess / factor}
	}
	if under, ok := inner.(layered); ok {
		for i, l := range layers {
			from, _ := under.tower.gross(l.Excess)
			_, to := under.tower.gross(l.top())
			layers[i] = Layer{to - from, from}
		}
		inner, layers = under.base, append(layers, under.tower...)
	}
	net, err := newTower(layers).over(inner)
	if err != nil {
		return nil, err
	}
	return Scale(net, factor)
}

// over takes a law that is neither scaled nor layered.
func (t tower) over(base Law) (Law, error) {
	if _, free := t.gross(0); free > 0 && !(base.Survival(free) > 1e-200) {
		return nil, errors.New("the layers pay every claim in full, so the book bears no risk")
	}
	jumps, kinks := Breaks(base)
	if table, ok := base.(*Table); ok {
		values := make([]float64, len(jumps))
		for i, atom := range jumps {
			values[i] = t.net(atom.Value)
		}
		return NewTable(values, table.weights)
	}
	l := layered{base: base, tower: t, jumps: jumps, moments: new(lazyMoments)}
	var atoms []Atom
	for _, atom := range jumps {
		if !slices.ContainsFunc(t, func(layer Layer) bool { return atom.Value > layer.Excess && atom.Value <= layer.top() }) {
			atoms = append(atoms, Atom{t.net(atom.Value), atom.Probability})
		}
	}
	kinks = slices.Clone(kinks)
	for _, layer := range t {
		if within := base.Survival(layer.Excess) - base.Survival(layer.top()); within > 0 {
			atoms, kinks = append(atoms, Atom{t.net(layer.Excess), within}), append(kinks, layer.Excess)
		}
	}
	slices.SortStableFunc(atoms, func(a, b Atom) int { return cmp.Compare(a.Value, b.Value) })
	for _, atom := range atoms {
		if last := len(l.atoms) - 1; last >= 0 && l.atoms[last].Value == atom.Value {
			l.atoms[last].Probability += atom.Probability
		} else {
			l.atoms = append(l.atoms, atom)
		}
	}
	for _, kink := range kinks {
		if net := t.net(kink); net > 0 {
			l.kinks = append(l.kinks, net)
		}
	}
	slices.Sort(l.kinks)
	l.kinks = slices.Compact(l.kinks)
	return l, nil
}

// bound moves bounds on the net claim to the gross one.
func (l layered) bound(above, limit float64) (Law, error) {
	above, _ = l.tower.gross(above)
	if limit > 0 {
		_, limit = l.tower.gross(limit)
	}
	base, err := Bound(l.base, above, limit)
	if err != nil {
		return nil, fmt.Errorf("before the layers, %w", err)
	}
	return l.tower.over(base)
}

// Survival implements Law.
func (l layered) Survival(x float64) float64 {
	_, gross := l.tower.gross(x)
	// Rounding must not carry the amount across one of the base's atoms.
	next := sort.Search(len(l.jumps), func(i int) bool { return l.tower.net(l.jumps[i].Value) > x })
	if next < len(l.jumps) {
		gross = min(gross, math.Nextafter(l.jumps[next].Value, -1))
	}
	if next > 0 {
		gross = max(gross, l.jumps[next-1].Value)
	}
	return l.base.Survival(gross)
}

// Quantile implements Law.
func (l layered) Quantile(p float64) float64 { return l.tower.net(l.base.Quantile(p)) }

// Moment implements Law.
func (l layered) Moment(k int) float64 { return l.moments.get(k, l.integrateMoment) }

// integrateMoment integrates up to the highest layer. Above it the claim is X − ceded, whose power is expanded in those of X.
func (l layered) integrateMoment(k int) float64 {
	if math.IsInf(l.base.Moment(k), 1) {
		return math.Inf(1)
	}
	top := l.tower[len(l.tower)-1].top()
	retention := l.tower.net(top)
	beyond, factor := 0.0, 1.0
	for j := k; j >= 1 && l.base.Survival(top) > 0; j-- {
		beyond += factor * tailMoment(l.base, j, top)
		factor *= (retention - top) * float64(j) / float64(k-j+1)
	}
	return partialMoment(l, k, 0, retention) + max(beyond, 0)
}

// Decay implements Law.
func (l layered) Decay() float64 { return l.base.Decay() }

// Atoms implements Rough.
func (l layered) Atoms() []Atom { return l.atoms }

// Kinks implements Rough.
func (l layered) Kinks() []float64 { return l.kinks }

func (l layered) String() string {
	spelt := make([]string, len(l.tower))
	for i, layer := range l.tower {
		spelt[i] = layer.String()
	}
	return l.base.String() + ",layers=" + strings.Join(spelt, "/")
}

// layers reads a list of COVERxsEXCESS that may be left out.
func (p *parameters) layers(name string) (layers []Layer) {
	if _, given := p.unread[name]; !given {
		p.absent = append(p.absent, name)
		return nil
	}
	for item := range strings.SplitSeq(p.text(name), "/") {
		cover, excess, ok := strings.Cut(strings.ToLower(item), "xs")
		if !ok {
			p.fail(fmt.Errorf("%s must each be a cover in excess of a retention, such as 40xs10, not %.40q", name, item))
		}
		layers = append(layers, Layer{p.finite(name, cover), p.finite(name, excess)})
	}
	return layers
}
