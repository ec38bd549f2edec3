package event

import (
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/years"
)

// Instant is a time in whole microseconds, which is what Postgres keeps. It
// counts from the year 1, so that its zero can mean "none".
type Instant int64

const (
	// Day is the difference between two instants a day apart.
	Day Instant = 24 * 3600 * 1e6
	// Forever is later than any event.
	Forever = 3_652_059*Day - 1 // the end of the year 9999

	unixEpoch = 719_162 * Day
	earliest  = unixEpoch - 25_567*Day // 1900-01-01
)

// At converts a time, dropping what is finer than a microsecond.
func At(t time.Time) Instant { return Instant(t.UnixMicro()) + unixEpoch }

// Time converts the instant to a time in UTC.
func (i Instant) Time() time.Time { return time.UnixMicro(int64(i - unixEpoch)).UTC() }

// YearsSince is the time from an earlier instant to this one.
func (i Instant) YearsSince(earlier Instant) float64 { return float64(i-earlier) / years.Micros }

// AddYears moves the instant, but not below zero or past Forever.
func (i Instant) AddYears(span float64) Instant {
	const bound = float64(Forever)
	return min(max(i+Instant(min(max(math.Round(span*years.Micros), -bound), bound)), 0), Forever)
}

func (i Instant) String() string { return i.Time().Format(time.RFC3339Nano) }

// shortZone matches the seconds of a time and a zone like +0000 or +00, as strftime and Postgres write them.
var shortZone = regexp.MustCompile(`:[\d.]+ ?[+-]\d\d(\d\d)?$`)

func fullZone(text string) string {
	at := strings.IndexAny(text, "+-")
	return strings.TrimSpace(text[:at]) + text[at:at+3] + ":" + (text[at+3:] + "00")[:2]
}

// ParseInstant reads an RFC 3339 time, whose zone may lack its colon or its minutes, or a date as midnight UTC.
func ParseInstant(text string) (Instant, error) {
	layout := time.RFC3339
	if len(text) == len(time.DateOnly) {
		layout = time.DateOnly
	}
	t, err := time.Parse(layout, text)
	if err != nil {
		t, err = time.Parse(layout, shortZone.ReplaceAllStringFunc(strings.Replace(strings.ToUpper(text), " ", "T", 1), fullZone))
	}
	switch {
	case err != nil:
		return 0, fmt.Errorf("%.50q is neither an RFC 3339 time (2026-03-02T10:15:00Z) nor a date (2026-03-02)", text)
	case At(t) < earliest:
		return 0, fmt.Errorf("%.50s is before 1900", text)
	case At(t) > Forever:
		return 0, fmt.Errorf("%.50s is after the year 9999", text)
	}
	return At(t), nil
}

// MarshalJSON writes RFC 3339, or null for none.
func (i Instant) MarshalJSON() ([]byte, error) {
	if i == 0 {
		return []byte("null"), nil
	}
	return i.Time().MarshalJSON()
}

// UnmarshalJSON reads what MarshalJSON writes.
func (i *Instant) UnmarshalJSON(data []byte) error {
	var t time.Time // null leaves the zero time, which is the zero instant.
	err := json.Unmarshal(data, &t)
	*i = At(t)
	return err
}
