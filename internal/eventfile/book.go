package eventfile

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// Book is files that are read as one log. Premiums, a bordereau, may be empty.
type Book struct {
	Claims   []string
	Premiums string
}

// Scan visits the events of every file, and the opening events in no set place. As when the files are sent in
// turn, a row that two of them hold has one id. The options that name columns are for the claims alone.
func (b Book) Scan(o Options, visit func(*event.Event) error) (*Summary, error) {
	paths := b.Claims
	if b.Premiums != "" {
		paths = append(slices.Clone(paths), b.Premiums)
	}
	if len(paths) == 1 {
		return Scan(paths[0], o, visit)
	}
	firsts := map[string]event.Instant{}
	var head, tail *Summary
	for i, path := range paths {
		own := o
		if slices.Index(paths, path) < i {
			return nil, fmt.Errorf("%s is given twice", nameOf(path))
		} else if own.Surplus, own.Premium = nil, nil; i == len(b.Claims) {
			own = Options{
				Portfolio: o.Portfolio, Premiums: true, Encoding: o.Encoding, Zone: o.Zone, Order: o.Order, Mark: o.Mark,
				IgnoreTotals: o.IgnoreTotals, AcceptDates: o.AcceptDates, Exchange: o.Exchange, Progress: o.Progress,
			}
		}
		s, err := Scan(path, own, func(e *event.Event) error {
			if first := firsts[e.Portfolio]; e.Type != event.Void && (first == 0 || e.Time < first) {
				firsts[e.Portfolio] = e.Time
			}
			return visit(e)
		})
		if _, doubt := errors.AsType[*DoubtError](err); doubt && own.Premiums {
			return nil, fmt.Errorf("%w (no flag names a column of --premiums: call them Premium, Inception and Expiry)", err)
		} else if err != nil {
			return nil, err
		}
		if head == nil {
			head = s
		} else {
			tail.next = s
		}
		tail = s
	}
	if len(b.Claims) > 1 {
		tail.notef("rows of different files with the same date, amount and claim number count once")
	}
	// The capital is there from the first event of any file, so each of those stands for a claim.
	return head, open(func(_ *Summary, see func(*event.Event) error) error {
		for portfolio, at := range firsts {
			if err := see(&event.Event{Portfolio: portfolio, Type: event.Claim, Time: at}); err != nil {
				return err
			}
		}
		return nil
	}, o, event.At(time.Now()), tail, visit)
}
