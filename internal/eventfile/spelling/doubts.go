package spelling

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Serials says what the dates that are stored as numbers mean. Empty is a spreadsheet's, unless the column puts that in doubt.
type Serials string

// The meanings. Swapped dates were typed in one order and converted by a spreadsheet that expected the other.
const (
	Excel   Serials = "excel"
	SAS     Serials = "sas"
	Unix    Serials = "unix"
	Swapped Serials = "swapped"
)

// Set reads a flag's value.
func (s *Serials) Set(text string) error {
	if *s = Serials(strings.ToLower(text)); !slices.Contains([]Serials{Excel, SAS, Unix, Swapped}, *s) {
		return errors.New("use excel, sas, unix or swapped")
	}
	return nil
}

// Parse reads a cell of a column in the given style.
func (s Serials) Parse(text string, style Style, from1904 bool) (Date, bool) {
	if s == SAS || s == Unix {
		if days, err := strconv.ParseUint(text, 10, 16); err == nil {
			year := 1970
			if s == SAS {
				year = 1960
			}
			return fixed(time.Date(year, 1, 1+int(days), 0, 0, 0, 0, time.UTC), false), true
		}
	}
	d, ok := style.Parse(text, from1904)
	if s == Swapped && d.serial > 0 && d.parts[2] <= 12 {
		d.parts[1], d.parts[2] = d.parts[2], d.parts[1]
	}
	return d, ok
}

// earlySerial is 1973 in a spreadsheet, and 2033 in SAS.
const earlySerial = 27000

// spread is the range of some numbers, with the cell of the first.
type spread struct {
	witness
	count, least, most int
}

func (s *spread) add(row int, text string, number int) {
	if s.note(row, text); s.count == 0 {
		s.least = number
	}
	s.count, s.least, s.most = s.count+1, min(s.least, number), max(s.most, number)
}

// Doubts finds a column whose cells are each a date, but together seem to mean other dates.
type Doubts struct {
	bare                spread // serial numbers that are not shown as dates
	swappable           spread // the days of serial dates that are not their month's number
	typed               spread // the greater of the day and the month, in dates like 23/01/2024
	leading, trailing   spread // the numbers of 24-Jan-05
	shortYearsOfPeriods spread // the number of Jan-24
}

// See takes in one cell, and whether a workbook shows it as a date.
func (c *Doubts) See(row int, text string, d Date, shown bool) {
	switch {
	case d.serial > 0:
		if !shown {
			c.bare.add(row, text, d.serial)
		}
		if d.parts[1] != d.parts[2] {
			c.swappable.add(row, text, d.parts[2])
		}
	case d.open:
		c.typed.add(row, text, max(d.parts[0], d.parts[1]))
	case d.named:
		c.leading.add(row, text, d.parts[2])
		c.trailing.add(row, text, d.parts[0]%100)
	case d.dayOrYear:
		c.shortYearsOfPeriods.add(row, text, d.parts[0]%100)
	}
}

// Check names the doubt that the user's flags, which may be zero, leave open.
func (c *Doubts) Check(order Order, serials Serials) error {
	first, last, years := c.leading, c.trailing, c.shortYearsOfPeriods
	switch {
	case serials == "" && c.bare.count > 0 && c.bare.most < earlySerial:
		return fmt.Errorf("row %d: as a spreadsheet's serial dates, %q and the rest are all before 1974; pass --serial-dates sas "+
			"(days since 1960, also in Stata), unix (since 1970, also in R) or excel, or write a quarter as 2024Q1", c.bare.row, c.bare.text)
	case serials == "" && c.swappable.count > 0 && c.swappable.most <= 12 && c.typed.least > 12:
		return fmt.Errorf("row %d: %q is text, and only the dates up to the 12th are converted, so a spreadsheet seems to have swapped "+
			"their day and month; pass --serial-dates swapped to undo that, or --serial-dates excel if they are right", c.typed.row, c.typed.text)
	case order == 0 && (first.most > 31 || first.count > 3 && first.least > 15 && first.most < 28 && last.most <= 31 && last.most-last.least > 10+first.most-first.least):
		return fmt.Errorf("row %d: %q could start with the day or the year; pass --day-first or --year-first", first.row, first.text)
	case order == 0 && years.most <= 31 && years.most-years.least > 10 && years.count < 6*(years.most-years.least):
		return fmt.Errorf("row %d: %q could be a day without its year; add the years, or pass --month-first if it is a month and a year", years.row, years.text)
	}
	return nil
}
