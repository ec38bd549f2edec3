package eventfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/eventfile/spelling"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/table"
)

const mostCurrencies, mostCurrencyBooks = 20, 100_000

var (
	currencyOfSign = map[string]string{"$": "USD", "US$": "USD", "€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP", "¥": "JPY", "円": "JPY"}
	// scaled matches a header such as "Incurred (£'000)" or "Loss in millions".
	scaled = regexp.MustCompile(`(?i)(^|[^0-9])000|thousand|million|billion|\b(k|m|mn|mm|mio|bn|tsd|teur|[km](eur|usd|gbp|dkk|sek|nok|chf))\b`)
)

func currencyCode(text string) string {
	text = strings.ToUpper(text)
	return cmp.Or(currencyOfSign[text], text)
}

// AddRate takes a rate of exchange such as JPY=0.0061.
func (o *Options) AddRate(text string) error {
	code, figure, _ := strings.Cut(text, "=")
	code = currencyCode(strings.TrimSpace(code))
	number, ok := spelling.ParseNumber(strings.TrimSpace(figure))
	rate, err := readNumber(table.Cell{Text: strings.TrimSpace(figure)}, spelling.Point)
	if !ok || number.Currency != "" || err != nil || code == "" || !rate.IsPositive() || strings.Contains(figure, ",") {
		return fmt.Errorf("%.40q is not a currency and its positive rate, such as JPY=0.0061", text)
	} else if earlier, ok := o.Exchange[code]; ok && !earlier.Equal(rate) {
		return fmt.Errorf("%.40q has two rates", code)
	}
	if o.Exchange == nil {
		o.Exchange = map[string]decimal.Decimal{}
	}
	o.Exchange[code] = rate
	return nil
}

// currency gives a row's currency, from its column or else from the amount and its cell's format.
func (l *layout) currency(row table.Row) string {
	if text := l.text(row, currencyField); !spelling.Blank(text) || currencyOfSign[text] != "" {
		return currencyCode(text)
	}
	number, _ := spelling.ParseNumber(l.text(row, amountField))
	return currencyCode(cmp.Or(row.At(l.column[amountField]).Currency, number.Currency))
}

// currencies finds the portfolios whose amounts cannot be added up: all their currencies but one need a rate.
type currencies struct {
	unrated map[string][]string
	mixed   []string
	row     int
	rated   bool
}

func (c *currencies) see(l *layout, row table.Row) {
	code := l.currency(row)
	if _, rated := l.Exchange[code]; rated || code == "" {
		c.rated = c.rated || rated
		return
	}
	if c.unrated == nil {
		c.unrated = map[string][]string{}
	}
	portfolio := l.text(row, portfolioField)
	if len(c.unrated) >= mostCurrencyBooks && c.unrated[portfolio] == nil {
		portfolio = ""
	}
	if seen := c.unrated[portfolio]; len(seen) < mostCurrencies && !slices.Contains(seen, code) {
		if c.unrated[portfolio] = append(seen, code); len(seen) > 0 {
			c.mixed, c.row = c.unrated[portfolio], row.Number
		}
	}
}

func (c *currencies) check(l *layout) error {
	if c.mixed == nil {
		if c.rated {
			l.notef("amounts are converted at the rates %v", strings.TrimPrefix(fmt.Sprint(l.Exchange), "map"))
		} else if len(l.Exchange) > 0 {
			l.notef("no row names a currency of --exchange, so nothing is converted")
		}
		return nil
	}
	settle := "give the rates to one currency, such as --exchange JPY=0.0061, for all but that one"
	if l.column[currencyField] >= 0 {
		settle += ", or pass --currency-column none if they are already converted"
	}
	return fmt.Errorf("the amounts are in the currencies %.20q (see row %d); %s", c.mixed, c.row, settle)
}

// namesCurrency reports whether a header such as "Paid (GBP)" says what all its amounts are in.
func namesCurrency(header string) bool {
	words := strings.FieldsFunc(strings.ToUpper(header), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.Is(unicode.Sc, r) })
	return slices.ContainsFunc(words, func(word string) bool {
		number, ok := spelling.ParseNumber(word + " 1")
		return ok && len(currencyCode(number.Currency)) == 3
	})
}
