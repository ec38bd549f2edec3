package upload

import (
	"cmp"
	"fmt"
	"io"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
)

// Limits on an upload.
const (
	MaxBytes = 256 << 20
	MaxRows  = 2_000_000
)

// ErrTooManyRows refuses a file past MaxRows.
var ErrTooManyRows = fmt.Errorf("it has more than %d rows", MaxRows)

// File is a file's events, each id once.
type File struct {
	name, portfolio string
	// source is the one that the file belongs to, and named the one that the reader was given, if any.
	source, named string
	summary       *eventfile.Summary

	rows    event.Packed
	byID    map[string]int32
	refs    map[string]bool // of its claims
	types   [event.Void]bool
	cancels map[string]bool // the ids that its voids name
}

// Read reads a whole file for the portfolio that the options name. One bad line refuses it.
func Read(name string, body io.Reader, o eventfile.Options) (f *File, err error) {
	f = &File{name: name, portfolio: o.Portfolio, named: o.Source, byID: map[string]int32{}, refs: map[string]bool{}, cancels: map[string]bool{}}
	if o.Group != "" && o.Group != o.Portfolio {
		return f, fmt.Errorf("an upload changes one portfolio, and so not the group %s; use 'ingest send --group', or upload its capital to it apart", o.Group)
	}
	count := 0
	f.summary, err = eventfile.ScanFrom(name, body, o, func(e *event.Event) error {
		if count++; count > MaxRows {
			return ErrTooManyRows
		}
		return f.take(e)
	})
	switch {
	case err != nil:
		return f, err
	case f.summary.Rejected > 0:
		return f, fmt.Errorf("%s\nan upload is all or nothing; mend the bad lines", f.summary)
	case f.summary.Events == 0:
		return f, fmt.Errorf("%s holds no event", name)
	}
	// The default goes by what a file holds, as its name changes each month. So policies never replace claims.
	if f.source = cmp.Or(o.Source, "claims"); o.Source == "" && !f.types[event.Claim] {
		if f.source = "other"; f.types[event.Premium] {
			f.source = "premiums"
		}
	}
	return f, nil
}

// Columns says how the columns were read, as far as that is known.
func (f *File) Columns() []eventfile.Column {
	if f.summary == nil {
		return nil
	}
	return f.summary.Columns
}

func (f *File) take(e *event.Event) error {
	if e.Portfolio != f.portfolio {
		return fmt.Errorf("a row names the portfolio %s, and an upload is to one portfolio, %s; split the file, or pass --portfolio-column none", e.Portfolio, f.portfolio)
	}
	if e.Type == event.Void {
		f.cancels[e.Ref] = true
		return nil
	}
	if first, again := f.byID[e.ID]; again {
		if earlier := f.rows.At(int(first)); e.Repeats(&earlier) {
			return nil
		}
		return fmt.Errorf("the id %.40q is also that of an earlier, different event", e.ID)
	}
	f.rows.Add(e)
	kept := f.rows.WithoutAmount(f.rows.Len() - 1) // Its texts lie in the list, and hold no line of the file in memory.
	if f.byID[kept.ID] = int32(f.rows.Len() - 1); e.Type == event.Claim && e.Ref != "" {
		f.refs[kept.Ref] = true
	}
	f.types[e.Type] = f.types[e.Type] || !isOpening(e.ID)
	return nil
}

// rowOf finds the row that has a stored event's id, or had it before it was reissued.
func (f *File) rowOf(id string) (index int32, found bool) {
	if index, found = f.byID[id]; !found {
		index, found = f.byID[formerID(id)]
	}
	return index, found
}

// isOpening is true of the events that --surplus and --premium add. They are the portfolio's, and no file's rows.
func isOpening(id string) bool {
	id = baseID(id)
	return id == "opening-capital" || id == "opening-premium-rate"
}
