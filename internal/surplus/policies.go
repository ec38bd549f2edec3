package surplus

import (
	"encoding/json"
	"math/big"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

const (
	// MarkEvery is how often a ledger notes what its policies have earned. Marks fall on its multiples.
	MarkEvery = 28 * event.Day
	// MostMarks is how many it keeps: six years of them.
	MostMarks = 80
)

// The parts of a Cover.
const (
	Unmeasured = iota // premium that gives no exposure
	Measured          // premium that gives one
	Exposure          // what that gives
	Costs             // negative premium that gives none, and so may be an expense
	coverParts
)

// Cover is what premiums with an until have earned, or earn a year, by part.
type Cover [coverParts]float64

// Plus adds a multiple of another cover.
func (c Cover) Plus(times float64, other Cover) Cover {
	for part := range c {
		c[part] += float64(times * other[part])
	}
	return c
}

// policies follows the premiums with an until. By an instant t, each part has earned exactly slope × t − offset.
type policies struct {
	slopes, offsets [coverParts]units
	// written is the latest start of any that is not a cost.
	written event.Instant
	// marks are what had been earned by each of the latest multiples of MarkEvery, oldest first.
	marks []Cover
}

// apply takes the start or the end of a premium, whose slope is given.
func (p *policies) apply(step *Step, slope *big.Int) {
	part, at := Unmeasured, big.NewInt(int64(step.At()))
	add := func(part int, slope *big.Int) {
		p.slopes[part].Add(&p.slopes[part].Int, slope)
		p.offsets[part].Add(&p.offsets[part].Int, new(big.Int).Mul(slope, at))
	}
	if exposure := event.UsableExposure(step.Exposure); exposure != 0 {
		if part = Measured; step.Ends {
			exposure = -exposure
		}
		whole := new(units).setAmount(decimal.NewFromFloat(exposure))
		add(Exposure, whole.Quo(whole, big.NewInt(int64(step.Until-step.Time))))
	} else if step.Amount.IsNegative() {
		part = Costs
	}
	if add(part, slope); part != Costs && !step.Ends {
		p.written = step.Time
	}
}

func (p *policies) earnedBy(at event.Instant) (earned Cover) {
	var sum units
	for part := range earned {
		sum.Sub(sum.Mul(&p.slopes[part].Int, big.NewInt(int64(at))), &p.offsets[part].Int)
		earned[part] = sum.float()
	}
	return earned
}

// advance notes the marks after one instant and up to another.
func (p *policies) advance(from, to event.Instant) {
	for mark := max(from/MarkEvery, to/MarkEvery-MostMarks) + 1; mark <= to/MarkEvery; mark++ {
		p.marks = append(p.marks[max(len(p.marks)+1-MostMarks, 0):], p.earnedBy(mark*MarkEvery))
	}
}

// join adds other policies, which are at the same clock.
func (p *policies) join(other *policies) {
	for part := range coverParts {
		p.slopes[part].Add(&p.slopes[part].Int, &other.slopes[part].Int)
		p.offsets[part].Add(&p.offsets[part].Int, &other.offsets[part].Int)
	}
	p.written = max(p.written, other.written)
	p.marks = slices.Concat(make([]Cover, max(len(other.marks)-len(p.marks), 0)), p.marks)
	for i, mark := range other.marks {
		own := &p.marks[len(p.marks)-len(other.marks)+i]
		*own = own.Plus(1, mark)
	}
}

func (p *policies) fields() []any {
	fields := []any{(*int64)(&p.written), &p.marks}
	for part := range coverParts {
		fields = append(fields, &p.slopes[part].Int, &p.offsets[part].Int)
	}
	return fields
}

func (p *policies) MarshalJSON() ([]byte, error) { return json.Marshal(p.fields()) }

func (p *policies) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, new(p.fields())) }

// LastWritten is the start of the latest policy, which is a premium with an until that is not a cost. It is 0 if there is none.
func (l *Ledger) LastWritten() event.Instant {
	if l.policies == nil {
		return 0
	}
	return l.policies.written
}

// InForce is what the premiums with an until earn a year at the clock.
func (l *Ledger) InForce() (cover Cover) {
	if l.policies != nil {
		for part := range cover {
			cover[part] = l.policies.slopes[part].float() * years.Micros
		}
	}
	return cover
}

// CoverEarned is what they had earned by an instant up to the clock, taking them to earn evenly between marks.
// Before the marks that are kept, it goes on at the earliest pace known, so only its differences have a meaning.
func (l *Ledger) CoverEarned(at event.Instant) Cover {
	p := l.policies
	if p == nil {
		return Cover{}
	}
	last := l.Clock / MarkEvery
	oldest := last + 1 - event.Instant(len(p.marks))
	point := func(mark event.Instant) (event.Instant, Cover) {
		switch {
		case mark > last:
			return l.Clock, p.earnedBy(l.Clock)
		case mark < oldest:
			return max(mark*MarkEvery, l.First), Cover{}
		}
		return mark * MarkEvery, p.marks[mark-oldest]
	}
	mark := at / MarkEvery
	if len(p.marks) == MostMarks {
		mark = max(mark, oldest)
	}
	from, start := point(mark)
	to, end := point(mark + 1)
	if to <= from {
		return start
	}
	return start.Plus(float64(at-from)/float64(to-from), end.Plus(-1, start))
}
