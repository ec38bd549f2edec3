package eventfile

import (
	"fmt"
	"regexp"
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
	occurredField
	valuationField
	exposureField
	currencyField
	signField
	// The fields from here on are details: a doubt about one never stops a file.
	catastropheField
	kindField
	fieldCount
)

var fieldNames = [fieldCount]string{
	"time", "amount", "portfolio", "type", "id", "ref", "until", "time of day",
	"occurred", "valuation", "exposure", "currency", "sign", "catastrophe", "kind",
}

// usualNames are in the form that plainName gives. One of these wins over a name that only holds a telling word.
var usualNames = [fieldCount]string{
	" time date timestamp datetime ", " amount ", " portfolio ", " type eventtype ", " id eventid ",
	" ref claimid claimnumber claimno claimnr claimnum claimref claimreference schadennummer ", " until ", "", "", "", " exposure ",
	" currency ccy cur curr currencycode ccycode isocurrency claimcurrency losscurrency paymentcurrency transactioncurrency premiumcurrency policycurrency originalcurrency origccy währung waehrung devise moneda valuta ",
	" drcr crdr dc debitcredit creditdebit drcrindicator dcindicator sollhaben ",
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
	case f == timeField && (holds(name, timeWords) && !holds(name, "update birth") && (!holds(name, "todate") || !holds(name, amountWords+" "+rivalWords+" total")) || name == "day" || name == "data"),
		f == amountField && (holds(name, amountWords+" "+rivalWords) || slices.Contains([]string{"value", "claim", "claims", "size", "total"}, name)) &&
			!holds(name, otherWords) && !identifier.MatchString(name) && (!holds(name, timeWords) || holds(name, "todate")):
		return 1
	}
	return 0
}

func (o *Options) named() [fieldCount]string {
	return [fieldCount]string{
		o.TimeColumn, o.AmountColumn, o.PortfolioColumn, o.TypeColumn, o.IDColumn, o.RefColumn, o.UntilColumn,
		valuationField: o.ValuationColumn, exposureField: o.ExposureColumn, currencyField: o.CurrencyColumn, signField: o.SignColumn,
		occurredField: o.OccurredColumn, catastropheField: o.CatastropheColumn,
	}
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
		if name := plainName(cell.Text); holds(name, premiumWords+" incept expir") && len(name) <= 40 {
			score++
			found[amountField] = found[amountField] || o.Premiums && holds(name, premiumWords)
			found[timeField] = found[timeField] || o.Premiums && holds(name, "incept")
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

// findColumns gives each field its column, and says what is in doubt about any.
func (l *layout) findColumns() (doubts []error) {
	t, names := l.table, l.named()
	var found [fieldCount][]int
	for f := range fieldCount {
		found[f] = candidates(t, f, names[f])
	}
	if times := found[timeField]; l.TimeColumn == "" && len(times) == 2 {
		if at := slices.IndexFunc(times, func(i int) bool { return plainName(t.Header[i]) == "time" && !sampled(t, i, timeField) }); at >= 0 {
			found[clockField], found[timeField] = []int{times[at]}, []int{times[1-at]}
		}
	}
	for _, f := range [...]field{timeField, amountField} {
		if len(found[f]) > 1 && names[f] == "" {
			found[f] = slices.DeleteFunc(found[f], func(i int) bool { return !sampled(t, i, f) })
		}
	}
	if l.ValuationColumn == "" {
		found[valuationField] = l.datesOf(valuationWords)
	}
	if others := slices.DeleteFunc(slices.Clone(found[timeField]), func(i int) bool { return slices.Contains(found[valuationField], i) }); len(others) > 0 {
		found[timeField] = others
	} else if len(found[timeField]) == 0 && l.TimeColumn == "" {
		found[timeField] = found[valuationField]
	}
	if l.findPremiums(&found); !l.Premiums {
		found[timeField], found[occurredField] = l.pairDates(found[timeField], found[occurredField])
	}
	l.findKinds(&found)
	if amounts := found[amountField]; l.CurrencyColumn == "" && len(amounts) == 1 && namesCurrency(t.Header[amounts[0]]) {
		found[currencyField] = nil
	}
	if amounts := found[amountField]; len(amounts) == 1 && l.AmountColumn == "" && holds(plainName(t.Header[amounts[0]]), rivalWords) {
		found[amountField] = nil
	}
	for f := range fieldCount {
		if err := l.choose(f, found[f]); err != nil {
			doubts = append(doubts, err)
		}
	}
	if at := l.column[timeField]; at >= 0 && at == l.column[amountField] {
		doubts = append(doubts, fmt.Errorf("the column %q cannot be both; name the others with --time-column and --amount-column", t.Header[at]))
	}
	return doubts
}

// choose gives a field the one of its candidates, or no column.
func (l *layout) choose(f field, found []int) error {
	name, header := l.named()[f], l.table.Header[:min(len(l.table.Header), 50)]
	needed := f == amountField || f == timeField && !l.amountsOnly
	switch l.column[f] = -1; {
	case len(found) == 1 || len(found) > 1 && f >= catastropheField:
		l.column[f] = found[0]
	case len(found) > 1 && (needed || f != timeField):
		var names []string
		for _, i := range found {
			names = append(names, l.table.Header[i])
		}
		return fmt.Errorf("each of the columns %.40q could be the %s; give the name or number of one with --%[2]s-column", names, fieldNames[f])
	case name != "" && name != "none" && (f != occurredField || !l.amountsOnly):
		return fmt.Errorf("--%s-column %q is not among the columns %.40q", fieldNames[f], name, header)
	case needed:
		return fmt.Errorf("no %s column among %.40q; name it with --%[1]s-column", fieldNames[f], header)
	}
	return nil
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

// identifier matches the names of labels, such as "Loss ID", which may hold numbers but no money.
var identifier = regexp.MustCompile(`(loss|cost|payment|payout|settlement|claim|event)(id|no|nr|num|ref|reference|key|seq)$`)
