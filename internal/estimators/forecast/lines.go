package forecast

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ruinwatch/ruinwatch/internal/estimators/daybook"
)

// Line is one of a group's.
type Line struct {
	// Share is its part in the cost of the ordinary losses.
	Share float64 `json:"share"`
	// Kept turns its part of a loss into what it pays. They are all plain.
	Kept []Part `json:"kept,omitempty"`
}

// Kind is what one of the largest losses seen was like. The large losses to come are of these kinds, in proportion to their Amount.
type Kind struct {
	Amount float64 `json:"amount"`
	// Catastrophe tells that a line had several claims in it.
	Catastrophe bool `json:"catastrophe,omitempty"`
	// Split is each line's part in it.
	Split []float64 `json:"split,omitempty"`
}

// kindsKept is how many of the largest losses show the kinds.
const kindsKept = 12

func kindOf(claims []daybook.Claims, lines int) (k Kind) {
	counts, costs := make([]float64, max(lines, 1)), make([]float64, max(lines, 1))
	for _, c := range claims {
		counts[c.Line], costs[c.Line] = counts[c.Line]+c.Count, costs[c.Line]+c.Count*c.Amount
	}
	k.Amount, k.Catastrophe = floats.Sum(costs), slices.Max(counts) > 1
	for _, cost := range costs[:lines] {
		k.Split = append(k.Split, short(cost/k.Amount))
	}
	return k
}

// describe sets the kinds of the largest losses, if they differ, and the lines' shares of the losses under a ceiling.
func (s *Severity) describe(l *losses, ceiling float64) {
	lines := l.lines
	if lines == 0 && l.catastrophes == 0 {
		return
	}
	kinds, least := l.kinds, s.Amounts[min(kindsKept, len(s.Amounts)-1)]
	costs := make([]float64, max(lines, 1))
	for _, claims := range l.apart {
		for _, c := range claims {
			if c.Amount >= least*(1-1e-6) {
				k := kindOf([]daybook.Claims{{Amount: c.Amount, Count: 1, Line: c.Line}}, lines)
				kinds = append(kinds, slices.Repeat([]Kind{k}, int(min(math.Round(c.Count), kindsKept)))...)
			}
			costs[c.Line] += c.Count * min(c.Amount, ceiling)
		}
	}
	for _, k := range l.kinds {
		floats.AddScaled(costs[:lines], min(k.Amount, ceiling), k.Split)
	}
	slices.SortStableFunc(kinds, func(a, b Kind) int { return cmp.Compare(b.Amount, a.Amount) })
	s.Kinds = kinds[:min(len(kinds), kindsKept)]
	for i := range s.Kinds {
		s.Kinds[i].Amount = short(s.Kinds[i].Amount)
	}
	for _, cost := range costs[:lines] {
		s.Lines = append(s.Lines, Line{Share: short(cost / floats.Sum(costs))})
	}
}

// kindAt is that of the large losses under the tail of some number. The golden ratio spreads each kind over light tails and heavy ones.
func (s *Severity) kindAt(tail int) *Kind {
	var total float64
	for _, k := range s.Kinds {
		total += k.Amount
	}
	_, place := math.Modf((float64(tail) + 0.5) * math.Phi)
	for i := range s.Kinds {
		if place -= s.Kinds[i].Amount / total; place < 0 {
			return &s.Kinds[i]
		}
	}
	return nil
}

// keptOf is what the book pays of a loss of some kind, or with nil of an ordinary one, as if every part were plain.
func (s *Severity) keptOf(loss float64, kind *Kind) float64 {
	loss = min(loss, s.LargestLoss)
	catastrophe := kind != nil && kind.Catastrophe
	if len(s.Lines) > 0 {
		var sum float64
		for i := range s.Lines {
			sum += s.lineKeeps(i, loss, kind)
		}
		loss = sum
	}
	return through(s.Kept, loss, catastrophe)
}

func (s *Severity) lineKeeps(line int, loss float64, kind *Kind) float64 {
	if kind == nil {
		return s.Lines[line].Share * through(s.Lines[line].Kept, loss, false)
	}
	return through(s.Lines[line].Kept, kind.Split[line]*loss, kind.Catastrophe)
}

// Shares gives each line's part in the unexpected losses of the futures that end in ruin within a year, from some
// surplus: Euler's rule. What the largest loss does goes by its kind, and the rest as the ordinary losses do.
func (s *Solver) Shares(surplus float64) []float64 {
	m, h := &s.model, newHorizon(&s.model, s.tables, 1)
	h.price(m.Premium)
	surplus = (surplus - m.Floor) / h.growth
	unexpected := surplus + m.Premium - h.expectedClaims().Value
	var large [tails]float64
	var ordinary float64
	for i := range h.futures {
		f := &h.futures[i]
		part := min(max(surplus-f.after, f.losses[1])/max(unexpected, f.losses[1], math.SmallestNonzeroFloat64), 1)
		weight := f.weight * f.ruin(surplus)
		large[f.tail], ordinary = large[f.tail]+weight*part, ordinary+weight*(1-part)
	}
	shares, parts := make([]float64, len(m.Lines)), make([]float64, len(m.Lines))
	add := func(weight, loss float64, kind *Kind) {
		for line := range parts {
			parts[line] = m.lineKeeps(line, loss, kind)
		}
		if sum := floats.Sum(parts); sum > 0 {
			floats.AddScaled(shares, weight/sum, parts)
		}
	}
	add(ordinary+math.SmallestNonzeroFloat64*1e30, m.Amounts[len(m.Amounts)/2], nil)
	for tail, weight := range large {
		add(weight, max(surplus, m.Amounts[0]), m.kindAt(tail))
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}
