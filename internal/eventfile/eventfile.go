// Package eventfile reads events from the files that people have: JSON Lines, CSV, TSV and xlsx. See docs/files.md.
package eventfile

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/spelling"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/table"
	"github.com/ruinwatch/ruinwatch/internal/history"
)

// Options say how to read a file. What is left at zero is decided from the file.
type Options struct {
	Portfolio string // for events that name none
	// A column is named by its header or its number. "none" leaves it unread.
	TimeColumn, AmountColumn, PortfolioColumn, TypeColumn, IDColumn, RefColumn, CatastropheColumn string
	UntilColumn, ValuationColumn, ExposureColumn, CurrencyColumn, SignColumn, OccurredColumn      string

	Sheet, Encoding string
	Zone            *time.Location
	Order           spelling.Order
	Mark            spelling.Mark
	Serials         spelling.Serials
	Rows            table.Span
	IgnoreTotals    bool
	AcceptDates     bool // however far they lie from the others
	Premiums        bool // Every row is a premium, unless a column gives types.
	Sign            int  // -1 if claims are written as negative amounts, and 1 if negative amounts are recoveries however many
	Amounts         Amounts
	Reserves        Reserves
	Exchange        map[string]decimal.Decimal // what a unit of each currency is worth
	// Source keeps this table's rows apart from equal rows of another source.
	Source string
	// Surplus and Premium add a capital and a premium_rate event to each portfolio at Start, or else at its first claim.
	Surplus, Premium *decimal.Decimal
	Start            event.Instant
	// Group, if it is named, gets those events in place of the portfolios.
	Group string
	// Progress, which may be nil, is told how much of the work is done.
	Progress func(done, total int64)

	amountsOnly bool
}

// Scan visits the events of a file, or of standard input for "-": first any opening capital and premium, then the
// file's own in its order. It may fail after some visits, so callers act on nothing until it returns.
// The visitor must copy an event to keep it.
func Scan(path string, o Options, visit func(*event.Event) error) (*Summary, error) {
	file, err := table.Open(path, o.Encoding)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", nameOf(path), err)
	}
	return scan(nameOf(path), file, o, visit)
}

// Decode gives all the events of a small file's bytes; name is for messages.
func Decode(name string, source io.Reader, o Options) (events []event.Event, summary *Summary, err error) {
	file, err := table.From(source, o.Encoding)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	summary, err = scan(name, file, o, func(e *event.Event) error { events = append(events, *e); return nil })
	return events, summary, err
}

func nameOf(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// A reading goes through a file's events once.
type reading func(*Summary, func(*event.Event) error) error

func scan(name string, file *table.File, o Options, visit func(*event.Event) error) (_ *Summary, err error) {
	defer func() {
		file.Close()
		if err != nil {
			err = fmt.Errorf("%s: %w", name, err)
		}
	}()
	now, opens, passes := event.At(time.Now()), o.Surplus != nil || o.Premium != nil, int64(1)
	if opens {
		passes++
	}
	if !isLog(file) {
		passes++
	}
	pass := int64(0)
	nextPass := func() {
		if before := pass; o.Progress != nil {
			file.Progress = func(done, total int64) { o.Progress(before*total+done, passes*total) }
		}
		pass++
	}
	read := logReading(file, o, now)
	if !isLog(file) {
		if read, err = tableReading(file, o, now, nextPass); err != nil {
			return nil, err
		}
	}
	s := &Summary{name: name}
	if opens { // A live monitor must meet the capital before the claims, which costs a reading of its own.
		nextPass()
		if err := open(read, o, now, s, visit); err != nil {
			return nil, err
		}
	}
	nextPass()
	return s, read(s, func(e *event.Event) error { s.count(e); return visit(e) })
}

// open visits the opening events. Their ids are fixed, so no later sending can add the capital a second time.
func open(read reading, o Options, now event.Instant, s *Summary, visit func(*event.Event) error) error {
	firstClaim, first, lines := map[string]event.Instant{}, map[string]event.Instant{}, map[string]bool{}
	err := read(&Summary{}, func(e *event.Event) error {
		owner := cmp.Or(o.Group, e.Portfolio)
		lines[e.Portfolio] = true
		if e.Type == event.Claim {
			firstClaim[owner] = min(cmp.Or(firstClaim[owner], e.Time), e.Time)
		}
		if e.Type != event.Void {
			first[owner] = min(cmp.Or(first[owner], e.Time), e.Time)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if len(first) > 1 && (o.Surplus != nil || o.Premium != nil) {
		s.notef("warning: each of the %d portfolios got the whole amount of --surplus and --premium; if they are lines of one company, "+
			"give the amounts to it once with --group NAME", len(first))
	} else if o.Group != "" && len(lines) == 1 {
		s.notef("warning: all the rows are of one portfolio; if a column gives the lines of %s, name it with --portfolio-column", o.Group)
	}
	for _, portfolio := range slices.Sorted(maps.Keys(first)) {
		start := cmp.Or(o.Start, firstClaim[portfolio], first[portfolio])
		if start > cmp.Or(firstClaim[portfolio], start) {
			s.notef("%s has claims from %s, before --start, and so before its capital and premium", portfolio, day(firstClaim[portfolio]))
		}
		for i, amount := range []*decimal.Decimal{o.Surplus, o.Premium} {
			if amount == nil {
				continue
			}
			e := event.Event{Portfolio: portfolio, ID: "opening-capital", Type: event.Capital, Time: start, Amount: *amount}
			if i == 1 {
				e.ID, e.Type = "opening-premium-rate", event.PremiumRate
			}
			if err := e.Check(now); err != nil {
				return fmt.Errorf("--start: %w", err)
			}
			s.notef("added to %s: %s %s on %s", portfolio, e.Type, money(e.Amount), day(start))
			if err := visit(&e); err != nil {
				return err
			}
		}
	}
	return nil
}

// ReadClaims gives the total of each claim in a file, which needs no times. Claims that share a ref are one.
func ReadClaims(path string, o Options) ([]float64, *Summary, error) {
	o.Portfolio, o.amountsOnly = cmp.Or(o.Portfolio, "file"), true
	var totals []float64
	var linked []event.Event
	s, err := Scan(path, o, func(e *event.Event) error {
		if e.Type == event.Claim && e.ID == "" { // Nothing can void or join such a row.
			totals = append(totals, event.Float(e.Amount))
		} else if e.Type == event.Claim || e.Type == event.Void {
			linked = append(linked, *e)
		}
		return nil
	})
	if err != nil {
		return nil, nil, err
	} else if s.Rejected > 0 {
		return nil, nil, fmt.Errorf("%s: %s, in %.80q", nameOf(path), s.Rejects[0].Reason, s.Rejects[0].Raw)
	}
	for _, claim := range history.ClaimsIn(linked) {
		totals = append(totals, claim.Total)
	}
	slices.Sort(totals) // Sums of floats must not depend on the order of the rows.
	return totals, s, nil
}

// ReadAmounts is ReadClaims for a law's file=, where no flag can say how to read it.
func ReadAmounts(path string) ([]float64, error) {
	totals, _, err := ReadClaims(path, Options{})
	if err != nil {
		return nil, fmt.Errorf("%w (a law's file= takes no flags; 'monitor fit' does)", err)
	}
	return totals, nil
}
