package spelling

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Order is how the three numbers of a date such as 03/04/25 are arranged.
type Order uint8

// The orders. Zero is undecided.
const (
	DayFirst Order = iota + 1
	MonthFirst
	YearFirst
)

func (o Order) String() string { return [...]string{"", "day-first", "month-first", "year-first"}[o] }

// Date is a date, perhaps with a time of day, whose order may still have to be chosen.
type Date struct {
	parts     [3]int // as written if open, and else year, month, day
	open      bool
	shortYear bool
	dashes    bool
	named     bool // like 24-Jan-05, which has the day first unless the order is YearFirst
	dayOrYear bool // like Jan-24, which is read as a month
	serial    int  // the number of days that it was written as, if it was
	clock     time.Duration
	zoned     bool
	offset    time.Duration
}

// ParseDate reads a date or a spreadsheet's serial number, which counts from 1900 or from 1904.
func ParseDate(text string, from1904 bool) (d Date, ok bool) {
	if text = strings.TrimPrefix(narrow(text), "'"); text == "" || len(text) > 100 {
		return d, false
	}
	if layout := isoLayout(text); layout != "" {
		if t, err := time.Parse(layout, text); err == nil {
			return fixed(t.UTC(), strings.Contains(layout, "Z")), true
		}
	}
	whole, fraction, _ := strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	if allDigits(whole) && allDigits(fraction) {
		return parseDigits(whole, fraction, from1904)
	}
	text = strings.ToLower(text)
	if d, ok = parseWords(text); ok {
		return d, true
	}
	return parseWords(withPlainClock(text))
}

func parseWords(text string) (d Date, ok bool) {
	text, ok = d.cutClock(text)
	ok = ok && d.readDay(text) && d.exists()
	return d, ok
}

// exists reports whether any order makes it a date.
func (d Date) exists() bool {
	for order := DayFirst; order <= YearFirst; order++ {
		if _, _, _, ok := d.day(order); ok {
			return true
		}
	}
	return false
}

// isoLayout gives the ISO 8601 layout that a text has the shape of. These are the commonest, and a failed parse is slow.
func isoLayout(text string) string {
	switch size := len(text); {
	case size == 10 && text[4] == '-':
		return time.DateOnly
	case size > 19 && text[10] == 'T':
		return time.RFC3339
	case size == 15 && text[8] == 'T':
		return "20060102T150405"
	case size > 15 && text[8] == 'T':
		return "20060102T150405Z0700"
	}
	return ""
}

func fixed(t time.Time, zoned bool) Date {
	year, month, day := t.Date()
	return Date{parts: [3]int{year, int(month), day}, clock: t.Sub(time.Date(year, month, day, 0, 0, 0, 0, time.UTC)), zoned: zoned}
}

// parseDigits reads a date that is one number. Those of four digits or fewer are refused, as they may be years or counts.
func parseDigits(whole, fraction string, from1904 bool) (Date, bool) {
	number, _ := strconv.ParseInt(whole, 10, 64)
	switch size := len(whole); {
	case size == 5 && number >= 10000:
		part, _ := strconv.ParseFloat("0."+fraction, 64)
		unit := time.Second // Fewer than nine decimals of a day cannot tell milliseconds.
		if len(fraction) >= 9 {
			unit = time.Millisecond
		}
		if from1904 {
			number += 1462
		}
		clock := time.Duration(math.Round(part * float64(24*time.Hour))).Round(unit)
		d := fixed(time.Date(1899, 12, 30+int(number), 0, 0, 0, 0, time.UTC).Add(clock), false)
		d.serial = int(number)
		return d, true
	case strings.Trim(fraction, "0") != "":
	case (size == 7 || size == 8) && yearLast(whole): // A spreadsheet drops the 0 of 05012024.
		return parseWords(whole[:size-6] + "/" + whole[size-6:size-4] + "/" + whole[size-4:])
	case size == 8, size == 12, size == 14:
		t, err := time.Parse("20060102150405"[:size], whole)
		return fixed(t, false), err == nil
	case size == 9, size == 10:
		return fixed(time.Unix(number, 0).UTC(), true), true
	case size == 13:
		return fixed(time.UnixMilli(number).UTC(), true), true
	}
	return Date{}, false
}

// yearLast reports whether digits end in a year. They are then no yyyymmdd, as there is no month 19 or 20.
func yearLast(digits string) bool {
	century := digits[len(digits)-4 : len(digits)-2]
	return century == "19" || century == "20"
}

// readDay reads three numbers, or two and a month's name.
func (d *Date) readDay(text string) bool {
	var numbers [3]string
	count, month, monthAt := 0, 0, 0
	for rest := text; ; {
		if rest = strings.TrimLeft(rest, "-/., '\u00a0\u202f–"); rest == "" {
			break
		}
		word, after := span(rest, digit)
		if word != "" {
			if count == len(numbers) || len(word) > 8 {
				return false
			}
			numbers[count], count, rest = word, count+1, after
			continue
		}
		word, rest = span(rest, unicode.IsLetter)
		if named := monthNamed(word); named > 0 && month == 0 {
			month, monthAt = named, count
		} else if word == "" || !strings.Contains(fillers, " "+word+" ") {
			return false
		}
	}
	if count == 1 && month == 0 && len(numbers[0]) == 8 {
		all := numbers[0]
		if numbers, count = [3]string{all[:4], all[4:6], all[6:]}, 3; yearLast(all) {
			numbers = [3]string{all[:2], all[2:4], all[4:]}
		}
	}
	a, _ := strconv.Atoi(numbers[0])
	b, _ := strconv.Atoi(numbers[1])
	c, _ := strconv.Atoi(numbers[2])
	switch first, second, third := len(numbers[0]), len(numbers[1]), len(numbers[2]); {
	case month > 0 && count == 2 && first == 4 && monthAt == 1:
		d.parts = [3]int{a, month, b}
	case month > 0 && count == 2 && monthAt < 2 && second == 4:
		d.parts = [3]int{b, month, a}
	case month > 0 && count == 2 && monthAt < 2 && second == 2:
		d.parts, d.named = [3]int{fullYear(b), month, a}, monthAt == 1 && first == 2
	case month > 0 || count != 3:
		return false
	case first == 4:
		d.parts = [3]int{a, b, c}
	case first <= 2 && (third == 2 || third == 4):
		d.parts, d.open, d.shortYear, d.dashes = [3]int{a, b, c}, true, third == 2, first == 2 && strings.Contains(text, "-")
	default:
		return false
	}
	return true
}

func span(text string, in func(rune) bool) (word, rest string) {
	rest = strings.TrimLeftFunc(text, in)
	return text[:len(text)-len(rest)], rest
}

// fullYear puts a year of two digits in 1950 to 2049. The rule is fixed, so that a file reads the same in any year.
func fullYear(year int) int { return 1950 + (year+50)%100 }

func (d Date) day(order Order) (year int, month time.Month, day int, ok bool) {
	y, m, n := d.parts[0], d.parts[1], d.parts[2]
	switch {
	case d.named && order == YearFirst:
		y, n = fullYear(n), y%100
	case !d.open:
	case order == DayFirst:
		y, n = n, y
	case order == MonthFirst:
		y, m, n = n, y, m
	case !d.shortYear:
		return 0, 0, 0, false
	}
	if d.shortYear {
		y = fullYear(y)
	}
	month = time.Month(m)
	return y, month, n, m >= 1 && m <= 12 && n >= 1 && (n <= 28 || n <= time.Date(y, month+1, 0, 0, 0, 0, 0, time.UTC).Day())
}

// In gives the time, and whether the date exists in that order. The zone is for a date that names none.
func (d Date) In(order Order, zone *time.Location) (time.Time, bool) {
	year, month, day, ok := d.day(order)
	if d.zoned {
		zone = time.UTC
	}
	return time.Date(year, month, day, 0, 0, int(d.clock/time.Second), int(d.clock%time.Second), zone).Add(-d.offset), ok
}

// Dates decides the order of a column's dates from all its cells.
type Dates struct {
	against   [YearFirst + 1]witness // a cell that rules the order out
	differ    witness                // a cell that day-first and month-first read differently
	first     witness
	yearFirst bool // Only dates like 24-01-05 are commonly written so.
}

// See takes in one cell.
func (c *Dates) See(row int, text string, d Date) {
	if !d.open {
		return
	}
	c.first.note(row, text)
	c.yearFirst = c.yearFirst || d.dashes
	if d.parts[0] != d.parts[1] {
		c.differ.note(row, text)
	}
	for order := DayFirst; order <= YearFirst; order++ {
		if _, _, _, ok := d.day(order); !ok {
			c.against[order].note(row, text)
		}
	}
}

// Decide gives the order that reads every cell seen, or zero if no cell needs one.
func (c *Dates) Decide() (Order, error) {
	day, month, year := c.against[DayFirst].row == 0, c.against[MonthFirst].row == 0, c.against[YearFirst].row == 0
	switch {
	case c.first.row == 0:
		return 0, nil
	case year && !day && !month:
		return YearFirst, nil
	case year && c.yearFirst:
		return 0, fmt.Errorf("row %d: %q could start with the day, the month or the year; pass --day-first, --month-first or --year-first", c.first.row, c.first.text)
	case day && month && c.differ.row > 0:
		return 0, fmt.Errorf("row %d: %q could have the day or the month first; pass --day-first or --month-first", c.differ.row, c.differ.text)
	case day:
		return DayFirst, nil
	case month:
		return MonthFirst, nil
	}
	a, b := c.against[DayFirst], c.against[MonthFirst]
	return 0, fmt.Errorf("row %d: %q cannot have the day first, and %q in row %d cannot have the month first; correct one of them", a.row, a.text, b.text, b.row)
}
