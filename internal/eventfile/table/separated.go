package table

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/ruinwatch/ruinwatch/internal/charset"
)

// separated visits the rows of a text. An empty separator makes each line one cell.
//
// It does not use encoding/csv, which either refuses the bare quote in `12" pipe` or, when lenient,
// lets a stray quote swallow the rows after it in silence.
func (f *File) separated(source io.Reader, separator string, visit func(Row) error) error {
	lines := NewLines(source)
	var row Row
	next := func() (string, bool) {
		if !lines.Scan() || lines.Cut {
			return "", false
		}
		line, legacy := charset.Line(lines.Bytes())
		if legacy {
			f.Encoding = "Windows-1252"
		}
		return line, true
	}
	for line, more := next(); more; line, more = next() {
		if row.Number++; row.Number > MaxRows {
			return fmt.Errorf("there are more than %d rows; split the file", MaxRows)
		}
		row.Cells = row.Cells[:0]
		for again := true; again; {
			var cell, quoted string
			wrapped, closed := false, true
			if rest, ok := strings.CutPrefix(strings.TrimLeft(line, " "), `"`); ok {
				quoted, line, wrapped, closed = unquote(rest, next)
			}
			if cell, again = line, false; separator != "" {
				cell, line, again = strings.Cut(line, separator)
			}
			if !closed || wrapped && strings.TrimSpace(cell) != "" {
				return cmp.Or(lines.Err(), fmt.Errorf("row %d: the double quote before %.30q is not closed; remove it or close it", row.Number, quoted))
			}
			row.Cells = append(row.Cells, Cell{Text: tidy(quoted + cell)})
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	if lines.Cut {
		return fmt.Errorf("row %d is longer than the limit of %d MiB", row.Number+1, MaxRowBytes>>20)
	}
	return lines.Err()
}

// unquote reads a cell up to its closing quote, taking further lines from next if it must.
func unquote(line string, next func() (string, bool)) (cell, rest string, wrapped, closed bool) {
	var text strings.Builder
	for more := true; more && text.Len() <= MaxRowBytes; {
		before, after, found := strings.Cut(line, `"`)
		text.WriteString(before)
		switch {
		case !found:
			text.WriteByte('\n')
			line, more = next()
			wrapped = true
		case strings.HasPrefix(after, `"`):
			text.WriteByte('"')
			line = after[1:]
		default:
			return text.String(), after, wrapped, true
		}
	}
	return text.String(), "", wrapped, false
}

// tidy drops the space around a cell, and the ="..." that keeps a spreadsheet from converting it.
func tidy(cell string) string {
	cell = strings.TrimFunc(cell, func(r rune) bool {
		return r <= ' ' || r > '~' && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r))
	})
	if len(cell) > 2 && strings.HasPrefix(cell, `="`) && strings.Index(cell[2:], `"`) == len(cell)-3 {
		return strings.TrimSpace(cell[2 : len(cell)-1])
	}
	return cell
}
