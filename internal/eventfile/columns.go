package eventfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/ruinwatch/ruinwatch/internal/eventfile/spelling"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/table"
)

type field int

const (
	timeField field = iota
	amountField
	portfolioField
	typeField
	idField
	refField
	untilField
	clockField
	// The fields from here on are details: a doubt about one never stops a file.
	catastropheField
	fieldCount
)

var fieldNames = [fieldCount]string{"time", "amount", "portfolio", "type", "id", "ref", "until", "time of day", "catastrophe"}

// usualNames are in the form that plainName gives. One of these wins over a name that only holds a telling word.
var usualNames = [fieldCount]string{
	" time date timestamp datetime ", " amount ", " portfolio ", " type eventtype ", " id eventid ",
	" ref claimid claimnumber claimno claimnr claimnum claimref claimreference schadennummer ", " until ", "",
	" catastrophe catastrophecode catastropheid catastropheno catastrophenumber catastrophename catcode ",
}

const (
	timeWords   = "date datum dato fecha timestamp occurred"
	amountWords = "amount amt paid incurred loss cost payment payout severity settlement indemnity claimsize claimvalue betrag montant importe importo bedrag beløb belopp"
	// rivalWords mark sums of money that are seldom the claim, and are never taken for it unasked.
	rivalWords = "reserve outstanding recover"
	otherWords = "insured premium deductible limit excess ratio count number year code"
)

func plainName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, strings.ReplaceAll(name, "#", "no"))
}

func holds(name, words string) bool {
	return slices.ContainsFunc(strings.Fields(words), func(word string) bool { return strings.Contains(name, word) })
}

// likeness is 2 for a field's usual name, 1 for a name that suggests it, and else 0.
func likeness(f field, header string) int {
	switch name := plainName(header); {
	case name == "" || len(name) > 40:
	case strings.Contains(usualNames[f], " "+name+" "):
		return 2
	case f == timeField && (holds(name, timeWords) && !holds(name, "update birth") || name == "day" || name == "data"),
		f == amountField && (holds(name, amountWords+" "+rivalWords) || slices.Contains([]string{"value", "claim", "claims", "size", "total"}, name)) &&
			!holds(name, otherWords) && (!holds(name, timeWords) || holds(name, "todate")):
		return 1
	}
	return 0
}

func (o *Options) named() [fieldCount]string {
	return [fieldCount]string{o.TimeColumn, o.AmountColumn, o.PortfolioColumn, o.TypeColumn, o.IDColumn, o.RefColumn, catastropheField: o.CatastropheColumn}
}

// judge scores a row as the header of a table of events.
func (o *Options) judge(row table.Row) (score int, complete bool) {
	var found [fieldCount]bool
	figures := false
	for _, cell := range row.Cells {
		if cell.Text == "" {
			continue
		} else if _, ok := spelling.ParseNumber(cell.Text); ok {
			figures = true
			continue
		}
		// One cell stands for one field, or a header that is cut at the wrong separator would score too.
		for f, name := range o.named() {
			flagged := name != "" && plainName(name) == plainName(cell.Text)
			if like := likeness(field(f), cell.Text); flagged || like > 0 && !found[f] && field(f) < clockField {
				found[f], score = true, score+3+like
				if flagged {
					score += 4
				}
				break
			}
		}
	}
	if figures { // A row of data may hold a word such as "loss".
		return score / 6, false
	}
	return score, found[amountField] && (found[timeField] || o.amountsOnly)
}

// columns gives each field's column, or -1.
type columns [fieldCount]int

func findColumns(t *table.Table, o *Options) (c columns, err error) {
	c[clockField] = -1
	for f := range fieldCount {
		if f == clockField {
			continue
		}
		name := o.named()[f]
		found := candidates(t, f, name)
		if f == timeField && name == "" && len(found) == 2 {
			if at := slices.IndexFunc(found, func(i int) bool { return plainName(t.Header[i]) == "time" && !sampled(t, i, timeField) }); at >= 0 {
				c[clockField], found = found[at], found[1-at:2-at]
			}
		}
		if len(found) > 1 && name == "" && f <= amountField {
			found = slices.DeleteFunc(found, func(i int) bool { return !sampled(t, i, f) })
		}
		if len(found) == 1 && name == "" && f == amountField && holds(plainName(t.Header[found[0]]), rivalWords) {
			found = nil
		}
		needed := f == amountField || f == timeField && !o.amountsOnly
		switch c[f] = -1; {
		case len(found) == 1 || len(found) > 1 && f > clockField:
			c[f] = found[0]
		case len(found) > 1 && (needed || f != timeField):
			var names []string
			for _, i := range found {
				names = append(names, t.Header[i])
			}
			return c, fmt.Errorf("each of the columns %.40q could be the %s; give the name or number of one with --%[2]s-column", names, fieldNames[f])
		case name != "" && name != "none":
			return c, fmt.Errorf("--%s-column %q is not among the columns %.40q", fieldNames[f], name, t.Header[:min(len(t.Header), 50)])
		case needed:
			return c, fmt.Errorf("no %s column among %.40q; name it with --%[1]s-column", fieldNames[f], t.Header[:min(len(t.Header), 50)])
		}
	}
	if c[timeField] == c[amountField] {
		return c, fmt.Errorf("the column %q cannot be both; name the others with --time-column and --amount-column", t.Header[c[timeField]])
	}
	return c, nil
}

func candidates(t *table.Table, f field, name string) (found []int) {
	best := 1
	for i, header := range t.Header {
		like := 0
		switch {
		case name == "none":
		case name == "" && t.HeaderRow == 0 && len(t.Header) == 1 && f == amountField:
			like = 1
		case name == "":
			like = likeness(f, header)
		case strings.EqualFold(name, header):
			like = 3
		case plainName(name) == plainName(header) && plainName(name) != "":
			like = 2
		case name == strconv.Itoa(i+1):
			like = 1
		}
		if like > best {
			best, found = like, nil
		}
		if like == best {
			found = append(found, i)
		}
	}
	return found
}

// sampled reports whether a column's first rows leave it possible that it holds times, or amounts.
func sampled(t *table.Table, column int, f field) bool {
	blank := true
	for _, row := range t.Sample {
		text := row.At(column).Text
		_, ok := spelling.ParseNumber(text)
		if f == timeField {
			_, ok = spelling.ParseDate(text, false)
		}
		if ok {
			return true
		}
		blank = blank && spelling.Blank(text)
	}
	return blank
}
