package law

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
)

// Table is a law on a finite list of amounts.
type Table struct {
	atoms   []Atom
	weights []float64 // As given, so that String gives the same probabilities back to the last bit.
	from    []float64 // from[i] is the probability of atoms[i:].
	file    string    // Where an empirical law was read, if it was.
}

// NewTable gives each value a probability in proportion to its weight. Values may repeat, in any order.
func NewTable(values, weights []float64) (*Table, error) {
	if len(values) != len(weights) {
		return nil, fmt.Errorf("there are %d values but %d weights", len(values), len(weights))
	}
	given := make([]Atom, 0, len(values))
	for i, value := range values {
		if !(value >= 0 && weights[i] >= 0) || math.IsInf(value, 0) {
			return nil, errors.New("values and weights must be finite and not negative")
		}
		if weights[i] > 0 {
			given = append(given, Atom{value, weights[i]})
		}
	}
	slices.SortFunc(given, func(a, b Atom) int {
		return cmp.Or(cmp.Compare(a.Value, b.Value), cmp.Compare(a.Probability, b.Probability))
	})
	t := &Table{}
	for i, atom := range given {
		if i == 0 || atom.Value != given[i-1].Value {
			t.atoms, t.weights = append(t.atoms, Atom{Value: atom.Value}), append(t.weights, 0)
		}
		t.weights[len(t.weights)-1] += atom.Probability
	}
	t.from = make([]float64, len(t.atoms)+1)
	for i, weight := range slices.Backward(t.weights) {
		t.from[i] = t.from[i+1] + weight
	}
	total := t.from[0]
	if total == 0 || math.IsInf(total, 0) || t.atoms[len(t.atoms)-1].Value == 0 {
		return nil, errors.New("some value above zero must have a weight, and the weights a finite sum")
	}
	for i, weight := range t.weights {
		t.atoms[i].Probability = weight / total
		t.from[i] /= total
	}
	return t, nil
}

// NewEmpirical gives every amount above zero the same probability, and leaves the others out.
func NewEmpirical(amounts []float64) (*Table, error) {
	values := slices.DeleteFunc(slices.Clone(amounts), func(amount float64) bool { return amount <= 0 })
	if len(values) == 0 {
		return nil, errors.New("there is no amount above zero")
	}
	return NewTable(values, slices.Repeat([]float64{1}, len(values)))
}

func readTable(p *parameters) Law {
	table, err := NewTable(p.list("values"), p.list("weights"))
	p.fail(err)
	return table
}

func readEmpirical(p *parameters) Law {
	path := p.text("file")
	if p.readFile == nil {
		p.fail(errors.New("files cannot be read here, so list the amounts as table:values=10/50,weights=3/1"))
	}
	if p.err != nil {
		return nil
	}
	amounts, err := p.readFile(path)
	if err != nil {
		p.fail(err)
		return nil
	}
	table, err := NewEmpirical(amounts)
	if err != nil {
		p.fail(fmt.Errorf("%s: %w", path, err))
		return nil
	}
	table.file = path
	return table
}

// Survival implements Law.
func (t *Table) Survival(x float64) float64 {
	return t.from[sort.Search(len(t.atoms), func(i int) bool { return t.atoms[i].Value > x })]
}

// Quantile implements Law.
func (t *Table) Quantile(p float64) float64 {
	return t.atoms[sort.Search(len(t.atoms)-1, func(i int) bool { return t.from[i+1] <= 1-p })].Value
}

// Moment implements Law.
func (t *Table) Moment(k int) float64 {
	sum := 0.0
	for _, atom := range t.atoms {
		term := atom.Probability
		for range k {
			term *= atom.Value
		}
		sum += term
	}
	return sum
}

// Decay implements Law.
func (*Table) Decay() float64 { return math.Inf(1) }

// Atoms implements Rough.
func (t *Table) Atoms() []Atom { return t.atoms }

// Kinks implements Rough.
func (*Table) Kinks() []float64 { return nil }

func (t *Table) String() string {
	if t.file != "" {
		return "empirical:file=" + t.file
	}
	values := make([]float64, len(t.atoms))
	for i, atom := range t.atoms {
		values[i] = atom.Value
	}
	return "table:values=" + spell(values...) + ",weights=" + spell(t.weights...)
}
