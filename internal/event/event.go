// Package event defines what producers send: the six event types, their JSON
// form, their limits and their validation.
package event

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/shopspring/decimal"
)

// Limits on one event.
const (
	MaxBytes      = 64 << 10
	MaxNesting    = 16
	MaxTextBytes  = 256 // of an id, a ref or a catastrophe code
	MaxNameLength = 64  // of a portfolio
)

// Type says what an event does to the ledger.
type Type uint8

// The event types.
const (
	Claim Type = iota + 1
	Premium
	PremiumRate
	Capital
	Tick
	Void
)

var typeNames = [...]string{"", "claim", "premium", "premium_rate", "capital", "tick", "void"}

func (t Type) String() string { return typeNames[t] }

// HasAmount reports whether events of this type carry money.
func (t Type) HasAmount() bool { return t != Tick && t != Void }

// ParseType reads a type's name.
func ParseType(name string) (Type, error) {
	for t := Claim; t <= Void; t++ {
		if name == typeNames[t] {
			return t, nil
		}
	}
	return 0, fmt.Errorf("type %.40q is unknown; use %s", name, strings.Join(typeNames[1:], ", "))
}

// Event is one fact about a portfolio.
type Event struct {
	Portfolio string
	ID        string
	Type      Type
	Time      Instant // A void may have none.
	Amount    decimal.Decimal
	Until     Instant // The end of a premium that is earned evenly.
	Ref       string  // What a void cancels, or the claim that a payment belongs to.
	Details
}

// Equal reports whether two events say the same, however they were spelled.
func (e *Event) Equal(other *Event) bool { return e.Repeats(other) && e.Details == other.Details }

// Repeats is Equal, but for details that only one of the two gives.
func (e *Event) Repeats(other *Event) bool {
	return e.Portfolio == other.Portfolio && e.ID == other.ID && e.Type == other.Type && e.Time == other.Time &&
		e.Until == other.Until && e.Ref == other.Ref && e.Amount.Equal(other.Amount) && !e.contradict(other.Details)
}

// Spreads reports whether the event is a premium earned over a period.
func (e *Event) Spreads() bool { return e.Until > e.Time }

// Check says why the event cannot be accepted at the wall-clock time now.
func (e *Event) Check(now Instant) error {
	if err := CheckPortfolio(e.Portfolio); err != nil {
		return err
	}
	if err := errors.Join(checkText("id", e.ID), checkText("ref", e.Ref)); err != nil {
		return err
	}
	switch {
	case strings.TrimSpace(e.ID) == "":
		return errors.New("id is missing")
	case e.Type == 0:
		return errors.New("type is missing")
	case e.Time == 0 && e.Type != Void:
		return errors.New("time is missing")
	case e.Time > now+Day:
		return fmt.Errorf("time %s is more than a day in the future", e.Time)
	case e.Until != 0 && e.Type != Premium:
		return fmt.Errorf("until belongs to a premium, not to a %s", e.Type)
	case e.Until != 0 && e.Until < e.Time:
		return fmt.Errorf("until %s is before time %s", e.Until, e.Time)
	case !e.Type.HasAmount() && !e.Amount.IsZero():
		return fmt.Errorf("a %s has no amount", e.Type)
	case e.Type == Void && e.Ref == "":
		return errors.New("ref is missing: a void names the id that it cancels")
	case e.Type == Void && e.Ref == e.ID:
		return errors.New("ref is the void's own id: a void cannot be voided")
	}
	return nil
}

// CheckPortfolio says why a name cannot be a portfolio's. Names become parts of
// NATS subjects and of URLs, where most punctuation has a meaning.
func CheckPortfolio(name string) error {
	if name == "" {
		return errors.New("portfolio is missing")
	}
	for _, c := range []byte(name) {
		if (c < 'a' || c > 'z') && (c < 'A' || c > 'Z') && (c < '0' || c > '9') && c != '-' && c != '_' {
			return fmt.Errorf("portfolio %.70q may hold only the letters A to Z and a to z, digits, - and _", name)
		}
	}
	if len(name) > MaxNameLength {
		return fmt.Errorf("portfolio is longer than %d characters", MaxNameLength)
	}
	return nil
}

func checkText(field, text string) error {
	switch {
	case len(text) > MaxTextBytes:
		return fmt.Errorf("%s is longer than %d bytes", field, MaxTextBytes)
	case !utf8.ValidString(text):
		return fmt.Errorf("%s is not valid UTF-8", field)
	case strings.ContainsFunc(text, unicode.IsControl):
		return fmt.Errorf("%s holds a control character", field)
	}
	return nil
}

// Reject is input that was not accepted, kept with the reason.
type Reject struct {
	Portfolio string
	Reason    string
	Raw       []byte
	// More counts the further bad events that Raw holds.
	More int
}

// MaxRejects is how many bad events of one message are each kept with a reason.
const MaxRejects = 100

// Rejects are those of one message. Past MaxRejects they share one entry, so
// that a message of a great many bad lines costs little more than its own size.
type Rejects []Reject

// Add keeps a reject, or at least its text.
func (r *Rejects) Add(reject Reject) {
	switch {
	case len(*r) > MaxRejects:
		rest := &(*r)[MaxRejects]
		rest.Raw = append(append(rest.Raw, '\n'), reject.Raw...)
		rest.More++
		return
	case len(*r) == MaxRejects:
		reject.Raw = bytes.Clone(reject.Raw)
		reject.Reason = fmt.Sprintf("over %d bad events came at once, so the rest are kept together here; the first of them: %s", MaxRejects, reject.Reason)
	}
	*r = append(*r, reject)
}

// Conflict rejects an event whose id was first used for other content.
func Conflict(e *Event) Reject {
	return Reject{
		Portfolio: e.Portfolio,
		Reason:    fmt.Sprintf("id %q was already used for an event with other content; the first stands (to correct it, void it and send a new id)", e.ID),
		Raw:       e.AppendJSON(nil),
	}
}
