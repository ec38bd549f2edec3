package upload

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

// comparison sets a file beside the log. The rows that the log holds as they are drop out as it is read, so only the differences are kept.
type comparison struct {
	Request
	*entries
	report *Summary

	found []bool       // for each row, whether the log holds it
	stale event.Packed // the source's events that are no row's
	// adopted are the ids of events that came by other means, and belong to the source from here on.
	adopted []string
	// held counts the source's claim events, and others those that stay as they are.
	held, others int
	cancelled    []event.Event
}

// see takes an event of the log.
func (c *comparison) see(e *event.Event, origin postgres.Origin, stands bool) {
	if _, exact := c.byID[e.ID]; !stands {
		return
	} else if c.cancels[e.ID] || !exact && c.cancels[formerID(e.ID)] {
		c.cancelled = append(c.cancelled, *e)
		return
	}
	index, named := c.rowOf(e.ID)
	same := named && !c.found[index] && c.says(index, e)
	own := origin.Source == c.source
	switch {
	case isOpening(e.ID):
		own = named
	case origin.Source == "" && (named || c.resembles(e)):
		if own = true; c.Replace || same {
			c.adopted = append(c.adopted, e.ID)
		}
	}
	if e.Type == event.Claim && own {
		c.held++
	} else if e.Type == event.Claim && origin.Source == "" {
		c.others++
	}
	if same {
		c.found[index] = true
	} else if own {
		c.stale.Add(e)
	}
}

// says reports whether a stored event says what a row does.
func (c *comparison) says(index int32, e *event.Event) bool {
	row := c.rows.At(int(index))
	if row.ID = e.ID; isOpening(e.ID) { // Its date is by default that of the file's first claim.
		row.Time = min(row.Time, e.Time)
	}
	return row.Equal(e) || !c.Replace && row.Repeats(e)
}

// resembles reports whether an event that was sent is one of the source's: a row of a table of the same
// kind and source, or part of a claim that the file has. A row that was sent under another source is that one's.
func (c *comparison) resembles(e *event.Event) bool {
	if !c.types[e.Type] {
		return false
	} else if eventfile.IsRowOf(e, c.named) {
		return true
	}
	return e.Type == event.Claim && c.refs[e.Ref] && (!eventfile.IsRow(e.ID) || eventfile.IsRowOf(e, ""))
}

// settle enters what the log lacks.
func (c *comparison) settle() error {
	for i := range c.cancelled {
		c.void(&c.cancelled[i])
		c.report.Withdrawn++
	}
	restated := false
	matches := c.matches()
	for i, m := range matches {
		switch matches[i] = nil; {
		case !c.Replace:
			if err := c.extend(m); err != nil {
				return err
			}
		case c.AsOf != 0 && m.kind == event.Claim && c.held > 0:
			c.book(m)
		default:
			restated = restated || c.AsOf != 0 && len(m.was) > 0
			c.correct(m)
		}
	}
	s := c.report
	s.Unchanged = -s.Added - s.Changed
	for i := range c.rows.Len() {
		if id := c.rows.WithoutAmount(i).ID; !isOpening(id) && !c.cancels[id] {
			s.Unchanged++
		}
	}
	if restated {
		c.warnf("--as-of dates the differences in claims; the other rows are corrected at their own dates.")
	}
	if s.Withdrawn > s.Unchanged+s.Changed {
		c.warnf("Most rows of the source %q are withdrawn. If this file is not a revision of them, give it a --source of its own.", c.source)
	}
	if c.others > 0 && c.types[event.Claim] && c.events.Len() > 0 {
		c.warnf("The portfolio holds other claim events, %d in all, that no upload brought and that match no row. They stay.", c.others)
	}
	return nil
}

func (c *comparison) warnf(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(c.report.Warnings, text) {
		c.report.Warnings = append(c.report.Warnings, text)
	}
}

func (c *comparison) count(m *match, added, changed, withdrawn int) {
	if s := c.report; !isOpening(m.key) {
		s.Added, s.Changed, s.Withdrawn = s.Added+int64(added), s.Changed+int64(changed), s.Withdrawn+int64(withdrawn)
	}
}

// extend adds rows and takes nothing away, so it refuses those that restate what is booked.
func (c *comparison) extend(m *match) error {
	was, is := unpack(&c.stale, m.was), unpack(&c.rows, m.is)
	// A claim that was booked as of a date has differences, or a row's id under another time.
	moved := slices.ContainsFunc(was, func(e event.Event) bool {
		return isDifference(e.ID) || len(is) > 0 && eventfile.IsRow(e.ID) && baseID(e.ID) == is[0].ID
	})
	if len(is) == 0 || moved && total(was).Equal(total(is)) {
		return nil
	}
	ids, times := map[string]bool{}, map[event.Instant]bool{}
	for _, e := range was {
		ids[baseID(e.ID)], times[e.Time] = true, e.Ref != ""
	}
	for _, row := range is {
		if moved || ids[row.ID] || times[row.Time] && !m.rest {
			return refusef("%.60q is booked at %s, and this file has it at %s; pass --replace if the file is a revision of the source %q, or another --source if it is not",
				m.key, total(was), total(is), c.source)
		}
		c.add(row)
	}
	if len(was) > 0 {
		c.warnf("Some rows look like rows that are booked with other amounts, and are added to them. If the file is a revision, it needs --replace.")
	}
	c.count(m, len(is), 0, 0)
	return nil
}

// correct makes the past what the file says.
func (c *comparison) correct(m *match) {
	rows := 0
	for _, e := range unpack(&c.stale, m.was) {
		if c.void(&e); !isDifference(e.ID) {
			rows++
		}
	}
	for _, row := range unpack(&c.rows, m.is) {
		c.add(row)
	}
	if rows == 0 && len(m.was) > 0 && len(m.is) == 0 { // Only differences go, from a row that stays.
		c.count(m, 0, 1, 0)
	}
	changed := min(rows, len(m.is))
	c.count(m, len(m.is)-changed, changed, rows-changed)
}

// book leaves the past of a claim as it is, and enters its difference at the upload's date.
func (c *comparison) book(m *match) {
	was, is := unpack(&c.stale, m.was), unpack(&c.rows, m.is)
	if len(was) == 0 {
		for _, row := range is {
			if row.Time < c.AsOf {
				row.Occurred, row.Time = lossDate(&row), c.AsOf
			}
			c.add(row)
		}
		c.count(m, len(is), 0, 0)
		return
	}
	first, known := was[0], detailsOf(was)
	difference := event.Event{
		Portfolio: first.Portfolio, ID: c.reissue(differencePrefix), Type: event.Claim, Time: max(c.AsOf, first.Time),
		Amount: total(is).Sub(total(was)), Ref: cmp.Or(first.Ref, m.key), Details: detailsOf(slices.Concat(is, was)),
	}
	newsOfIt := known.Occurred == 0 && difference.Occurred != 0 || known.Catastrophe == "" && difference.Catastrophe != ""
	if difference.Amount.IsZero() && !newsOfIt {
		return
	}
	if first.Ref == "" { // A difference joins its claim by a ref, so the claim is entered again with one.
		c.void(&first)
		first.Ref = difference.Ref
		c.addAgain(first)
	}
	c.add(difference)
	switch {
	case len(is) == 0 && !m.rest:
		c.count(m, 0, 0, 1)
	case len(was) > 1 && total(was).IsZero() && !m.rest:
		c.count(m, 1, 0, 0)
	default:
		c.count(m, 0, 1, 0)
	}
}

// detailsOf gives the first of each detail among a claim's events.
func detailsOf(events []event.Event) (d event.Details) {
	for _, e := range events {
		d.Occurred, d.Catastrophe = cmp.Or(d.Occurred, e.Occurred), cmp.Or(d.Catastrophe, e.Catastrophe)
	}
	return d
}
