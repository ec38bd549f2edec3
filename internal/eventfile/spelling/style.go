package spelling

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Style is how a column gives its times. Only a whole column can be in a style other than Days:
// among days, a cell such as "Jan 2024" is the label of a subtotal.
type Style uint8

// The styles. A month or a quarter is read as its first day.
const (
	Days Style = iota
	Months
	Quarters
	SixDigits // 240105 or 050124
)

var (
	yearThenMonth   = regexp.MustCompile(`^(\d{4}) ?(?:[-/ _m年년]|-m) ?(\d\d?)[月월]?$|^(\d{4})\.?(\d\d)$`)
	monthThenYear   = regexp.MustCompile(`^(\d\d?)[-/. ](\d{4})$`)
	nameThenYear    = regexp.MustCompile(`^(\pL+)\.?(?: de |[-/, ']*)(\d\d|\d{4})$`)
	yearThenName    = regexp.MustCompile(`^(\d{4})[-/. ]*(\pL+)\.?$`)
	yearThenQuarter = regexp.MustCompile(`^(\d\d|\d{4})[-/. _]*(?:[qkt]|qtr|quarter) ?0?([1-4])$|^(\d{4})[-/ ]?([1-4])q?$`)
	quarterThenYear = regexp.MustCompile(`^(?:[qkt]|qtr|quarter) ?([1-4])[-/., _']*(\d\d|\d{4})$|^([1-4])(?:st|nd|rd|th|\.)? ?(?:[qt]|qtr|quarter|quartal|kvartal)[-/., ']*(\d\d|\d{4})$`)
)

// Parse reads a cell in the style, or else as ParseDate does.
func (s Style) Parse(text string, from1904 bool) (Date, bool) {
	if d, ok := s.own(text); ok {
		return d, true
	}
	return ParseDate(text, from1904)
}

func (s Style) own(text string) (Date, bool) {
	if s == Days || len(text) > 30 {
		return Date{}, false
	}
	text = strings.ToLower(strings.TrimPrefix(narrow(text), "'"))
	switch {
	case s == Months:
		return parsePeriod(text, 1, []*regexp.Regexp{yearThenMonth, yearThenName}, []*regexp.Regexp{monthThenYear, nameThenYear})
	case s == Quarters:
		return parsePeriod(text, 3, []*regexp.Regexp{yearThenQuarter}, []*regexp.Regexp{quarterThenYear})
	case len(text) == 6 && allDigits(text):
		return parseWords(text[:2] + "-" + text[2:4] + "-" + text[4:])
	}
	return Date{}, false
}

// parsePeriod reads a year and the number or name of a period of so many months.
func parsePeriod(text string, months int, yearFirst, yearLast []*regexp.Regexp) (Date, bool) {
	for i, pattern := range slices.Concat(yearFirst, yearLast) {
		parts := slices.DeleteFunc(pattern.FindStringSubmatch(text), func(part string) bool { return part == "" })
		if len(parts) != 3 {
			continue
		} else if i >= len(yearFirst) {
			parts[1], parts[2] = parts[2], parts[1]
		}
		year, _ := strconv.Atoi(parts[1])
		number, _ := strconv.Atoi(parts[2])
		short := len(parts[1]) == 2
		if short {
			year = fullYear(year)
		}
		month := (cmp.Or(number, monthNamed(parts[2]))-1)*months + 1
		return Date{parts: [3]int{year, month, 1}, dayOrYear: short && months == 1}, month >= 1 && month <= 12 && year >= 1900 && year < 2100
	}
	return Date{}, false
}

// StyleOf gives the style that reads most of a column's first cells. Only its name tells the quarter 20241 from a serial date.
func StyleOf(name string, cells []string) Style {
	var counts [SixDigits + 1]int
	for _, text := range cells {
		if _, ok := ParseDate(text, false); ok {
			counts[Days]++
		}
		for style := Months; style <= SixDigits; style++ {
			if _, ok := style.own(text); ok {
				counts[style]++
			}
		}
	}
	most := slices.Max(counts[:])
	if most > 0 && counts[Quarters] == most && quarterNames.MatchString(name) {
		return Quarters
	}
	return Style(slices.Index(counts[:], most))
}

var quarterNames = regexp.MustCompile(`(?i)qtr|quart|kvart|kwart|trimest|\b[ay]?q\b`)
