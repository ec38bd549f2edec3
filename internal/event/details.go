package event

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/buger/jsonparser"
)

// Details are the optional fields, which inform the estimates and never move the ledger. Producers may use their
// names for something else, so a value that cannot be used is left out, and its event stands.
type Details struct {
	Catastrophe string  // A code that the claims of one storm or fire share.
	Occurred    Instant // When a claim's loss happened.
	Exposure    float64 // How much risk a premium covers, in the producer's own unit. It is negative for a cancellation.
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

// UsableExposure gives an exposure back, or 0 if it is not of a size that can be summed with others.
func UsableExposure(units float64) float64 {
	if size := math.Abs(units); size >= 1e-9 && size <= 1e18 {
		return units
	}
	return 0
}

// For leaves out the details that do not belong to a type of event.
func (d Details) For(t Type) Details {
	if t != Claim {
		d.Catastrophe, d.Occurred = "", 0
	}
	if t != Premium {
		d.Exposure = 0
	}
	return d
}

// contradict reports whether both give a detail, and differ in it.
func (d Details) contradict(other Details) bool {
	return differ(d.Catastrophe, other.Catastrophe) || differ(d.Occurred, other.Occurred) || differ(d.Exposure, other.Exposure)
}

func differ[T comparable](a, b T) bool {
	var none T
	return a != b && a != none && b != none
}

// set takes a JSON field if it is a detail. Of several values, the first that can be used stands.
func (d *Details) set(key, value []byte, kind jsonparser.ValueType) {
	switch string(key) {
	case "catastrophe":
		d.Catastrophe = cmp.Or(d.Catastrophe, CatastropheCode(scalarText(value, kind)))
	case "occurred":
		if at, err := ParseInstant(scalarText(value, kind)); err == nil {
			d.Occurred = cmp.Or(d.Occurred, at)
		}
	case "exposure":
		if units, err := strconv.ParseFloat(scalarText(value, kind), 64); err == nil {
			d.Exposure = cmp.Or(d.Exposure, UsableExposure(units))
		}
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
	if d.Occurred != 0 {
		line = appendQuoted(append(line, `,"occurred":`...), d.Occurred.String())
	}
	if d.Exposure != 0 {
		line = strconv.AppendFloat(append(line, `,"exposure":`...), d.Exposure, 'f', -1, 64)
	}
	return line
}

func (d Details) pack(to []byte) []byte {
	to = binary.AppendUvarint(appendText(to, d.Catastrophe), uint64(d.Occurred))
	return binary.AppendUvarint(to, bits.ReverseBytes64(math.Float64bits(d.Exposure))) // Reversed, a round number is short.
}

func (u *unpacker) details() Details {
	return Details{Catastrophe: u.text(), Occurred: Instant(u.unsigned()), Exposure: math.Float64frombits(bits.ReverseBytes64(u.unsigned()))}
}
