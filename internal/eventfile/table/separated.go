package table

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/ruinwatch/ruinwatch/internal/charset"
)

// separated visits the rows of a text. An empty separator makes each line one cell.
//
// It does not use encoding/csv, which either refuses the bare quote in `12" pipe` or, when lenient,
// lets a stray quote swallow the rows after it in silence.
func (f *File) separated(source io.Reader, separator string, visit func(Row) error) error {
	s := &splitter{file: f, lines: NewLines(source), separator: separator}
	var row Row
	for line, more := s.next(); more; line, more = s.next() {
		if row.Number++; row.Number > MaxRows {
			return fmt.Errorf("there are more than %d rows; split the file", MaxRows)
		}
		var err error
		if row.Cells, err = s.split(line, row.Cells[:0]); err != nil {
			return cmp.Or(s.lines.Err(), fmt.Errorf("row %d: %w", row.Number, err))
		}
		s.above = append(s.above[:0], row.Cells...)
		if err := visit(row); err != nil {
			return err
		}
	}
	if s.lines.Cut {
		return fmt.Errorf("row %d is longer than the limit of %d MiB", row.Number+1, MaxRowBytes>>20)
	}
	return s.lines.Err()
}

// splitter cuts lines into cells.
type splitter struct {
	file      *File
	lines     *Lines
	separator string
	above     []Cell
	ahead     []string // a line that was looked at and put back
}

func (s *splitter) next() (string, bool) {
	if ahead := s.ahead; ahead != nil {
		s.ahead = nil
		return ahead[0], true
	} else if s.lines.Cut || !s.lines.Scan() || s.lines.Cut {
		return "", false
	}
	line, legacy := charset.Line(s.lines.Bytes())
	if legacy {
		s.file.Encoding = "Windows-1252"
	}
	return line, true
}

func (s *splitter) split(whole string, cells []Cell) ([]Cell, error) {
	dittos := s.hasDittos(whole)
	for line, again := whole, true; again; {
		var cell, inside string
		wrapped, closed := false, true
		rest, quoted := strings.CutPrefix(strings.TrimLeft(line, " "), `"`)
		if quoted && s.endsCell(rest) && len(cells) < len(s.above) && dittos {
			inside, line = s.above[len(cells)].Text, rest
		} else if quoted {
			if inside, line, closed = unescape(rest); !closed || !s.endsCell(line) {
				inside, line, wrapped, closed = unquote(rest, s.next)
			}
		}
		if cell, again = line, false; s.separator != "" {
			cell, line, again = strings.Cut(line, s.separator)
		}
		if !closed || wrapped && (strings.TrimSpace(cell) != "" || s.swallowsRow(whole, inside)) {
			return nil, fmt.Errorf("the double quote before %.30q is not closed; remove it or close it", inside)
		}
		cells = append(cells, Cell{Text: tidy(inside + cell), quoted: quoted})
	}
	return cells, nil
}

func (s *splitter) endsCell(rest string) bool {
	return rest == "" || s.separator != "" && strings.HasPrefix(rest, s.separator)
}

// hasDittos reports whether a line's lone quotes stand for the cells above: it is a whole row as it is, and so is the next line.
func (s *splitter) hasDittos(line string) bool {
	if len(s.above) < 2 || !strings.Contains(line, `"`) || strings.Count(line, s.separator)+1 != len(s.above) ||
		!slices.Contains(strings.Split(line, s.separator), `"`) {
		return false
	}
	following, more := s.next()
	if !more {
		return true
	}
	s.ahead = []string{following}
	cells := strings.Split(following, s.separator)
	return len(cells) >= len(s.above) && (strings.Count(following, `"`)%2 == 0 || slices.Contains(cells, `"`))
}

// swallowsRow reports whether a cell of several lines holds a row like the one that it starts in, as between two stray quotes.
func (s *splitter) swallowsRow(first, inside string) bool {
	if s.separator == "" {
		return false
	}
	own := strings.Split(first, s.separator)
	for _, line := range strings.Split(inside, "\n")[1:] {
		cells, alike := strings.Split(line, s.separator), 0
		for i := range min(len(cells), len(own)) {
			if startsWithDigit(Cell{Text: own[i]}) && startsWithDigit(Cell{Text: cells[i]}) {
				alike++
			}
		}
		if len(cells) == len(own) && alike >= 2 {
			return true
		}
	}
	return false
}

// unescape reads a cell that has a backslash before a quote in it, as MySQL and Spark write. It fails on any other.
func unescape(line string) (cell, rest string, ok bool) {
	if first := strings.IndexByte(line, '"'); first < 1 || line[first-1] != '\\' {
		return "", "", false
	}
	var text []byte
	for i := 0; i < len(line); i++ {
		if line[i] == '"' {
			return string(text), line[i+1:], true
		} else if strings.HasPrefix(line[i:], `\"`) || strings.HasPrefix(line[i:], `\\`) {
			i++
		}
		text = append(text, line[i])
	}
	return "", "", false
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
