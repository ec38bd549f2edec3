package eventfile

import (
	"errors"
	"regexp"
	"slices"
	"strings"
)

// Column says how one column of a table is read. ReadAs is a role such as time, occurred or amount, or else empty.
type Column struct {
	Name   string `json:"name"`
	ReadAs string `json:"read_as"`
}

// DoubtError stops a table that cannot be read, or can be read in more than one way.
type DoubtError struct {
	Causes  []error
	Columns []Column // as far as they are known
	Flags   []string // that the causes name, without the leading dashes
}

func (d *DoubtError) Error() string {
	var causes []string
	for _, cause := range d.Causes {
		causes = append(causes, cause.Error())
	}
	return strings.Join(causes, ". Also, ")
}

func (d *DoubtError) Unwrap() []error { return d.Causes }

// flagOrQuote passes over quoted text, which is the file's own.
var flagOrQuote = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|--([a-z][a-z-]*)`)

// doubt joins the causes that are not nil, if there is one.
func (l *layout) doubt(causes ...error) error {
	d := &DoubtError{Columns: l.roles()}
	for _, cause := range causes {
		if inner, ok := errors.AsType[*DoubtError](cause); ok {
			d.Causes = append(d.Causes, inner.Causes...)
		} else if cause != nil {
			d.Causes = append(d.Causes, cause)
		}
	}
	if len(d.Causes) == 0 {
		return nil
	}
	for _, match := range flagOrQuote.FindAllStringSubmatch(d.Error(), -1) {
		if match[1] != "" && !slices.Contains(d.Flags, match[1]) {
			d.Flags = append(d.Flags, match[1])
		}
	}
	return d
}

func (l *layout) roles() (all []Column) {
	if l.table == nil {
		return nil
	}
	for i, name := range l.table.Header {
		column := Column{Name: name}
		if f := slices.Index(l.column[:], i); f >= 0 {
			column.ReadAs = fieldNames[f]
		}
		all = append(all, column)
	}
	return all
}
