package event

import (
	"cmp"
	"slices"
	"strings"

	"github.com/buger/jsonparser"
)

// Details are the optional fields, which inform the estimates and never move the ledger. Producers may use their
// names for something else, so a value that cannot be used is left out, and its event stands.
type Details struct {
	Catastrophe string // A code that the claims of one storm or fire share.
}

// flagWords say whether a claim came from a catastrophe, and not from which. As codes they would join unrelated claims.
var flagWords = []string{"0", "n", "no", "false", "none", "null", "na", "n/a", "-", "y", "yes", "true"}

// CatastropheCode gives the code that a text holds, or "" if it holds none.
func CatastropheCode(text string) string {
	text = strings.TrimSpace(text)
	if text == "" || checkText("catastrophe", text) != nil || slices.Contains(flagWords, strings.ToLower(text)) {
		return ""
	}
	return text
}

// For leaves out the details that do not belong to a type of event.
func (d Details) For(t Type) Details {
	if t != Claim {
		d.Catastrophe = ""
	}
	return d
}

// contradict reports whether both give a detail, and differ in it.
func (d Details) contradict(other Details) bool { return differ(d.Catastrophe, other.Catastrophe) }

func differ[T comparable](a, b T) bool {
	var none T
	return a != b && a != none && b != none
}

// set takes a JSON field if it is a detail. Of several values, the first that can be used stands.
func (d *Details) set(key, value []byte, kind jsonparser.ValueType) {
	if string(key) == "catastrophe" {
		d.Catastrophe = cmp.Or(d.Catastrophe, CatastropheCode(scalarText(value, kind)))
	}
}

// scalarText is the text of a JSON string or number, and else "".
func scalarText(value []byte, kind jsonparser.ValueType) string {
	text, err := jsonparser.Unescape(value, nil)
	if err != nil || kind != jsonparser.String && kind != jsonparser.Number {
		return ""
	}
	return string(text)
}

func (d Details) appendJSON(line []byte) []byte {
	if d.Catastrophe != "" {
		line = appendQuoted(append(line, `,"catastrophe":`...), d.Catastrophe)
	}
	return line
}

func (d Details) pack(to []byte) []byte { return appendText(to, d.Catastrophe) }

func (u *unpacker) details() Details { return Details{Catastrophe: u.text()} }
