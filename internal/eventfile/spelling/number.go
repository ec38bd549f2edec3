// Package spelling reads numbers and dates as people and spreadsheets write them. Where a text has
// several readings, the rest of its column decides; where that does not either, nothing is guessed.
package spelling

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Mark is what stands before a number's decimals.
type Mark byte

// The decimal marks. Zero is undecided.
const (
	Point Mark = '.'
	Comma Mark = ','
)

var currencyCodes = strings.Fields("AED ARS AUD BGN BHD BRL CAD CHF CLP CNY COP CZK DEM DKK EGP EUR FRF GBP HKD HUF IDR ILS INR ISK JPY KES KRW KWD " +
	"MAD MXN MYR NGN NOK NZD PEN PHP PKR PLN QAR RMB RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR " +
	"KR DKR NKR SKR FR SFR R RS RP RM ZŁ KČ FT LEI TL EURO EUROS 円 元 РУБ US$ A$ AU$ C$ CA$ NZ$ HK$ S$ R$ MX$")

var placeholders = []string{"na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "nan", "null", "(null)", `\n`, "none", "nil", "tbd", "tba", "tbc",
	"t.b.d.", "unknown", "pending", "open", "missing", "blank", "(blank)", "not available", "not applicable", "k.a.", "n/d"}

// Blank reports whether a cell is empty or a placeholder such as -, NA or TBD.
func Blank(text string) bool {
	if text != "" && digit(rune(text[0])) {
		return false
	}
	bare := strings.TrimFunc(text, func(r rune) bool {
		return strings.ContainsRune("-–—−?.", r) || unicode.IsSpace(r) || unicode.Is(unicode.Sc, r)
	})
	return bare == "" || slices.ContainsFunc(placeholders, func(word string) bool { return strings.EqualFold(word, text) })
}

func digit(r rune) bool { return r >= '0' && r <= '9' }

// narrow turns the full-width digits and signs of East Asian keyboards into plain ones.
func narrow(text string) string {
	if strings.IndexByte(text, "０"[0]) < 0 {
		return text
	}
	return strings.Map(func(r rune) rune {
		if r >= '！' && r <= '～' {
			return r - '！' + '!'
		}
		return r
	}, text)
}

// Number is a number whose decimal mark is still to be chosen.
type Number struct {
	Currency       string
	negative       bool
	body, exponent string
}

// ParseNumber takes the sign and the currency off a number. It fails on any other text around the digits, such as a unit.
func ParseNumber(text string) (n Number, ok bool) {
	text = narrow(text)
	first, last := strings.IndexFunc(text, digit), strings.LastIndexFunc(text, digit)
	if first < 0 || len(text) > 100 {
		return n, false
	}
	if before, _ := utf8.DecodeLastRuneInString(text[:max(first-1, 0)]); first > 0 && !unicode.IsLetter(before) && (text[first-1] == '.' || text[first-1] == ',') {
		first--
	}
	n.body = text[first : last+1]
	if at := strings.IndexAny(n.body, "eE"); at >= 0 {
		n.body, n.exponent = n.body[:at], n.body[at:]
		if power := strings.TrimLeft(n.exponent[1:], "+-"); len(n.exponent)-len(power) > 2 || !allDigits(power) || len(power) > 3 {
			return n, false
		}
	}
	before, after := strings.TrimPrefix(text[:first], "'"), text[last+1:]
	for _, noDecimals := range []string{",--", ".--", ",-", ".-", ".–", ",–", "."} {
		if rest, found := strings.CutPrefix(after, noDecimals); found {
			n.body, after = n.body+noDecimals[:1], rest
			break
		}
	}
	if before != "" || after != "" {
		if !n.readAffixes(before, after) {
			return n, false
		}
	}
	_, point := n.Plain(Point)
	if point {
		return n, true
	}
	_, comma := n.Plain(Comma)
	return n, comma
}

func (n *Number) readAffixes(before, after string) bool {
	signs, side := 0, ""
	if before, side = cutSide(before); side == "" {
		after, side = cutSide(after)
	}
	if side != "" {
		n.negative, signs = side == "CR", 1
	}
	if strings.Contains(before, "(") && strings.Contains(after, ")") {
		before, after = strings.Replace(before, "(", "", 1), strings.Replace(after, ")", "", 1)
		n.negative, signs = true, signs+1
	}
	for _, affix := range []string{before, after} {
		affix = strings.TrimFunc(affix, func(r rune) bool {
			if strings.ContainsRune("-−–+", r) {
				n.negative, signs = n.negative || r != '+', signs+1
				return true
			}
			return unicode.IsSpace(r)
		})
		if affix == "" {
			continue
		}
		code := strings.ToUpper(strings.TrimSuffix(affix, "."))
		r, size := utf8.DecodeRuneInString(affix)
		symbol := size == len(affix) && unicode.Is(unicode.Sc, r) && r != '¢'
		if n.Currency != "" && n.Currency != "$" || !symbol && !slices.Contains(currencyCodes, code) {
			return false
		}
		n.Currency = code
	}
	crore := side == "CR" && slices.Contains([]string{"₹", "₨", "INR", "RS", "PKR"}, n.Currency)
	return signs <= 1 && !crore
}

// cutSide takes a ledger's mark of a credit or a debit off the text beside a number.
func cutSide(affix string) (rest, side string) {
	words := strings.Fields(affix)
	for i, word := range words {
		if side = strings.ToUpper(strings.TrimSuffix(word, ".")); side == "CR" || side == "DR" || side == "DB" {
			return strings.Join(slices.Delete(words, i, i+1), " "), side
		}
	}
	return affix, ""
}

func allDigits(text string) bool {
	for _, c := range []byte(text) {
		if c < '0' || c > '9' {
			return false
		}
	}
	return true
}

// Plain gives the number in the form -1250.4, and whether it can be read with that decimal mark.
func (n Number) Plain(mark Mark) (string, bool) {
	whole, fraction, marked := strings.Cut(n.body, string(rune(mark)))
	plain := n.body
	switch {
	case !allDigits(fraction) || whole == "" && fraction == "":
		return "", false
	case mark == Comma && len(fraction) == 3 && len(whole) <= 3 && (n.Currency == "$" || n.Currency == "£"):
		return "", false // $1,250 is never a dollar and a quarter.
	case !allDigits(whole):
		var ok bool
		if whole, ok = ungroup(whole); !ok || n.exponent != "" {
			return "", false
		}
		if plain = whole; marked {
			plain += "." + fraction
		}
	case marked && mark == Comma:
		plain = whole + "." + fraction
	}
	if n.negative {
		plain = "-" + plain
	}
	return plain + n.exponent, true
}

// ungroup drops one kind of separator from between groups of three digits, or the Indian groups of 12,34,567.
func ungroup(whole string) (string, bool) {
	separator, _ := utf8.DecodeRuneInString(whole[strings.IndexFunc(whole, func(r rune) bool { return !digit(r) }):])
	if !strings.ContainsRune(".,'’ \u00a0\u202f\u2009", separator) {
		return "", false
	}
	groups := strings.Split(whole, string(separator))
	last, inner := len(groups)-1, 3
	if separator == ',' && last > 1 && len(groups[1]) == 2 {
		inner = 2
	}
	for i, group := range groups {
		if !allDigits(group) || i == 0 && (group == "" || len(group) > inner || group[0] == '0') ||
			i == last && len(group) != 3 || i > 0 && i < last && len(group) != inner {
			return "", false
		}
	}
	return strings.Join(groups, ""), true
}

// witness is the first cell of a column that showed something.
type witness struct {
	row  int
	text string
}

func (w *witness) note(row int, text string) {
	if w.row == 0 {
		*w = witness{row, text}
	}
}

// Numbers decides a column's decimal mark from all its cells.
type Numbers struct {
	point, comma, either witness
}

// See takes in one cell.
func (c *Numbers) See(row int, text string, n Number) {
	if allDigits(n.body) {
		return
	}
	withPoint, point := n.Plain(Point)
	withComma, comma := n.Plain(Comma)
	switch {
	case !comma:
		c.point.note(row, text)
	case !point:
		c.comma.note(row, text)
	case withPoint != withComma:
		c.either.note(row, text)
	}
}

// Decide gives the mark that reads every cell seen.
func (c *Numbers) Decide() (Mark, error) {
	switch {
	case c.point.row > 0 && c.comma.row > 0:
		return 0, fmt.Errorf("row %d: %q needs a decimal comma, but %q in row %d needs a decimal point; correct one of them",
			c.comma.row, c.comma.text, c.point.text, c.point.row)
	case c.comma.row > 0:
		return Comma, nil
	case c.point.row == 0 && c.either.row > 0:
		return 0, fmt.Errorf("row %d: the mark in %q could set off thousands or decimals; pass --decimal-point (1,250.50) or --decimal-comma (1.250,50)",
			c.either.row, c.either.text)
	}
	return Point, nil
}

// Negative reports whether the number has a minus, in any of its forms.
func (n Number) Negative() bool { return n.negative }
