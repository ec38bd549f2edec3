package reinsurance

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// MaxTreaties bounds a programme.
const MaxTreaties = 100

// Kind is the form of a treaty.
type Kind string

// The kinds of treaty.
const (
	Layer    Kind = "layer"
	Share    Kind = "share"
	StopLoss Kind = "stop_loss"
)

var one = decimal.NewFromInt(1)

// A Treaty covers the losses dated from From, and before Until. Either may be none.
type Treaty struct {
	Kind Kind
	Band Band `json:",omitzero"`
	// Reinstatements is nil for a layer that pays any number of times.
	Reinstatements *int64 `json:",omitzero"`
	PerCatastrophe bool   `json:",omitzero"`
	// Kept is the part that the book keeps under a share, and Commission the part of the ceded premium that comes back.
	Kept, Commission decimal.Decimal `json:",omitzero"`
	// Price is an amount a year.
	Price       decimal.Decimal `json:",omitzero"`
	From, Until event.Instant   `json:",omitzero"`
}

// Name gives the terms in words.
func (t *Treaty) Name() string {
	name := fmt.Sprintf("stop loss %s xs %s", t.Band.Cover, t.Band.Excess)
	switch {
	case t.Kind == Share:
		name = fmt.Sprintf("quota share keeping %s%%", t.Kept.Shift(2))
	case t.PerCatastrophe:
		name = fmt.Sprintf("catastrophe layer %s xs %s", t.Band.Cover, t.Band.Excess)
	case t.Kind == Layer:
		name = fmt.Sprintf("layer %s xs %s", t.Band.Cover, t.Band.Excess)
	}
	if t.From != 0 {
		name += " from " + strings.TrimSuffix(t.From.String(), "T00:00:00Z")
	}
	if t.Until != 0 {
		name += " until " + strings.TrimSuffix(t.Until.String(), "T00:00:00Z")
	}
	return name
}

func (t *Treaty) end() event.Instant { return cmp.Or(t.Until, event.Forever) }

// InForce reports whether the treaty covers a loss of some date.
func (t *Treaty) InForce(at event.Instant) bool { return t.From <= at && at < t.end() }

// Runs is for how long the treaty is in force between two instants.
func (t *Treaty) Runs(from, to event.Instant) event.Instant {
	return max(min(to, t.end())-max(from, t.From), 0)
}

// Year gives the anniversaries on either side of an instant: those of From, or else New Year.
func (t *Treaty) Year(at event.Instant) (start, next event.Instant) {
	first := time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)
	if t.From != 0 {
		first = t.From.Time()
	}
	count := at.Time().Year() - first.Year()
	if event.At(first.AddDate(count, 0, 0)) > at {
		count--
	}
	return event.At(first.AddDate(count, 0, 0)), event.At(first.AddDate(count+1, 0, 0))
}

// Yearly is the most that the treaty pays in a treaty year, if there is a most.
func (t *Treaty) Yearly() (most decimal.Decimal, limited bool) {
	if t.Reinstatements != nil {
		return t.Band.Cover.Mul(decimal.NewFromInt(*t.Reinstatements).Add(one)), true
	}
	return t.Band.Cover, t.Kind == StopLoss
}

// PremiumCeded is the part of the gross premium that the treaty costs, after commission.
func (t *Treaty) PremiumCeded() decimal.Decimal {
	if t.Kind != Share {
		return decimal.Decimal{}
	}
	return one.Sub(t.Kept).Mul(one.Sub(t.Commission))
}

// A Programme is treaties in the order in which they apply, each to what those before it leave.
// Layers of one basis that stand next to each other are a tower, and all see the same loss.
type Programme []Treaty

// With adds a treaty, unless it makes no sense by itself or after the others.
func (p Programme) With(t Treaty) (Programme, error) {
	if t.From >= t.end() {
		return nil, fmt.Errorf("the %s ends before it begins", t.Name())
	}
	p = append(slices.Clip(p), t)
	for i, tower := 0, p.towerOf(len(p)-1); i < len(p)-1; i++ {
		if err := t.follows(&p[i], i >= tower); err != nil {
			return nil, fmt.Errorf("the %s %w the %s", t.Name(), err, p[i].Name())
		}
	}
	return p, nil
}

func (t *Treaty) follows(earlier *Treaty, sameTower bool) error {
	a, b := t.Band, earlier.Band
	meet := a.Excess.LessThan(b.Excess.Add(b.Cover)) && b.Excess.LessThan(a.Excess.Add(a.Cover))
	switch {
	case t.Runs(earlier.From, earlier.end()) == 0:
	case t.Kind == Share && earlier.Kind == Share, sameTower && meet:
		return errors.New("overlaps")
	case t.Kind == Layer && (earlier.Kind == StopLoss || earlier.PerCatastrophe && !t.PerCatastrophe):
		return errors.New("works on smaller losses, so it must come before")
	}
	return nil
}

// towerOf is the place of the first treaty in a treaty's tower. Stop losses stack as layers do.
func (p Programme) towerOf(i int) int {
	for i > 0 && p[i].Kind != Share && p[i-1].Kind == p[i].Kind && p[i-1].PerCatastrophe == p[i].PerCatastrophe {
		i--
	}
	return i
}

// Order gives the treaties' places with each tower from the top down. In that order each simply takes what the one before leaves.
func (p Programme) Order() []int {
	order := make([]int, len(p))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(p.towerOf(a), p.towerOf(b)), p[b].Band.Excess.Cmp(p[a].Band.Excess))
	})
	return order
}

// Limited reports whether the cover of any treaty can run out.
func (p Programme) Limited() bool {
	return slices.ContainsFunc(p, func(t Treaty) bool { _, limited := t.Yearly(); return limited })
}

// MostKept is the largest part that the shares leave to the book at any time between two instants.
func (p Programme) MostKept(from, to event.Instant) (most decimal.Decimal) {
	for from <= to {
		i := slices.IndexFunc(p, func(t Treaty) bool { return t.Kind == Share && t.InForce(from) })
		if i < 0 {
			return one
		}
		most, from = decimal.Max(most, p[i].Kept), p[i].end()
	}
	return most
}

// periodOf is the last instant, up to a given one, at which any treaty began, renewed or ended.
func (p Programme) periodOf(at event.Instant) (start event.Instant) {
	for i := range p {
		if t := &p[i]; t.InForce(at) {
			year, _ := t.Year(at)
			start = max(start, year)
		} else if at >= t.end() {
			start = max(start, t.Until)
		}
	}
	return start
}
