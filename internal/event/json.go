package event

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/buger/jsonparser"
)

var (
	fieldNames    = []string{"id", "type", "time", "amount", "until", "ref", "portfolio"}
	byteOrderMark = []byte("\xef\xbb\xbf")
)

// ParseMessage reads a message that was sent to a portfolio: one event, many as
// JSON Lines, or a JSON array of them. A bad event holds up no other.
func ParseMessage(message []byte, portfolio string, now Instant) (events []Event, rejects Rejects) {
	for raw := range Split(message) {
		if len(rejects) > MaxRejects && !bytes.HasPrefix(raw, []byte("{")) { // Its reason would not be kept.
			rejects.Add(Reject{Raw: raw})
			continue
		}
		e, err := Parse(raw, portfolio, now)
		if err == nil && e.Portfolio != portfolio {
			err = fmt.Errorf("portfolio %q does not match the subject's %.70q", e.Portfolio, portfolio)
		}
		if err != nil {
			rejects.Add(Reject{Portfolio: portfolio, Reason: err.Error(), Raw: raw})
			continue
		}
		events = append(events, e)
	}
	return events, rejects
}

// Split cuts a message into the texts of its events. A blank message is one blank text.
func Split(message []byte) iter.Seq[[]byte] {
	message = bytes.TrimSpace(bytes.TrimPrefix(message, byteOrderMark))
	return func(yield func([]byte) bool) {
		switch {
		case bytes.HasPrefix(message, []byte("[")) && json.Valid(message) && len(bytes.TrimSpace(message[1:])) > 1:
			array := json.NewDecoder(bytes.NewReader(message))
			_, _ = array.Token() // the bracket
			for array.More() {
				var text json.RawMessage
				if array.Decode(&text) != nil || !yield(text) {
					return
				}
			}
		case !bytes.Contains(message, []byte("\n")) || json.Valid(message):
			yield(message)
		default:
			for line := range bytes.Lines(message) {
				if line = bytes.TrimSpace(line); len(line) > 0 && !yield(line) {
					return
				}
			}
		}
	}
}

// Parse reads and checks one event. It belongs to the given portfolio unless it
// names its own. Unknown fields are ignored, and a null counts as absent.
func Parse(raw []byte, portfolio string, now Instant) (Event, error) {
	if err := checkSyntax(raw); err != nil {
		return Event{}, err
	}
	e := Event{Portfolio: portfolio}
	var seen uint8
	err := jsonparser.ObjectEach(raw, func(key, value []byte, kind jsonparser.ValueType, _ int) error {
		field := slices.IndexFunc(fieldNames, func(name string) bool { return name == string(key) })
		if field < 0 || kind == jsonparser.Null {
			e.Details.set(key, value, kind)
			return nil
		}
		if seen&(1<<field) != 0 {
			return fmt.Errorf("%s is given twice", key)
		}
		seen |= 1 << field
		return e.set(fieldNames[field], value, kind)
	})
	if e.Details = e.For(e.Type); err == nil {
		err = e.Check(now)
	}
	if err == nil && e.Type.HasAmount() && seen&(1<<slices.Index(fieldNames, "amount")) == 0 {
		err = errors.New("amount is missing")
	}
	return e, err
}

func (e *Event) set(field string, value []byte, kind jsonparser.ValueType) (err error) {
	if kind != jsonparser.String && kind != jsonparser.Number {
		return fmt.Errorf("%s must be a string or a number, not a JSON %s", field, kind)
	}
	if value, err = jsonparser.Unescape(value, nil); err != nil {
		return fmt.Errorf("%s holds an escape that is no character", field)
	}
	switch field {
	case "id":
		e.ID = string(value)
	case "ref":
		e.Ref = string(value)
	case "portfolio":
		if e.Portfolio != string(value) {
			e.Portfolio = string(value)
		}
	case "type":
		e.Type, err = ParseType(string(value))
		return err
	case "time":
		e.Time, err = ParseInstant(string(value))
	case "until":
		e.Until, err = ParseInstant(string(value))
	case "amount":
		e.Amount, err = ParseAmount(string(value))
	}
	if err != nil {
		return fmt.Errorf("%s %w", field, err)
	}
	return nil
}

func checkSyntax(raw []byte) error {
	switch {
	case len(raw) == 0:
		return errors.New("the message is empty")
	case len(raw) > MaxBytes:
		return fmt.Errorf("the event is larger than %d bytes", MaxBytes)
	case !utf8.Valid(raw):
		return errors.New("the event is not valid UTF-8")
	case nestsTooDeep(raw):
		return fmt.Errorf("the event nests deeper than %d levels", MaxNesting)
	case !json.Valid(raw):
		return fmt.Errorf("the event is not valid JSON: %w", json.Unmarshal(raw, new(json.RawMessage)))
	case bytes.TrimSpace(raw)[0] != '{':
		return errors.New("the event is not a JSON object")
	}
	return nil
}

func nestsTooDeep(raw []byte) bool {
	if bytes.Count(raw, []byte("{"))+bytes.Count(raw, []byte("[")) <= MaxNesting {
		return false
	}
	depth, quoted := 0, false
	for i := 0; i < len(raw) && depth <= MaxNesting; i++ {
		switch c := raw[i]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case quoted:
		case c == '{' || c == '[':
			depth++
		case c == '}' || c == ']':
			depth--
		}
	}
	return depth > MaxNesting
}

// AppendJSON appends a checked event as one line of JSON, without the line end.
func (e *Event) AppendJSON(line []byte) []byte {
	line = appendQuoted(append(line, `{"portfolio":`...), e.Portfolio)
	line = appendQuoted(append(line, `,"id":`...), e.ID)
	line = appendQuoted(append(line, `,"type":`...), e.Type.String())
	if e.Time != 0 {
		line = append(e.Time.Time().AppendFormat(append(line, `,"time":"`...), time.RFC3339Nano), '"')
	}
	if e.Type.HasAmount() {
		line = appendQuoted(append(line, `,"amount":`...), e.Amount.String())
	}
	if e.Until != 0 {
		line = appendQuoted(append(line, `,"until":`...), e.Until.String())
	}
	if e.Ref != "" {
		line = appendQuoted(append(line, `,"ref":`...), e.Ref)
	}
	return append(e.appendJSON(line), '}')
}

// appendQuoted quotes text that holds no control character.
func appendQuoted(line []byte, text string) []byte {
	line = append(line, '"')
	for _, c := range []byte(text) {
		if c == '"' || c == '\\' {
			line = append(line, '\\')
		}
		line = append(line, c)
	}
	return append(line, '"')
}
