package event_test

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

var now = event.At(time.Date(2026, 3, 2, 12, 0, 0, 0, time.UTC))

func TestSpellingsOfOneEventAreEqual(t *testing.T) {
	want := event.Event{Portfolio: "fire", ID: "7", Type: event.Claim, Time: now - event.Day/2, Amount: decimal.New(125040, -2)}
	for _, raw := range []string{
		`{"id":"7","type":"claim","time":"2026-03-02T00:00:00Z","amount":"1250.40"}`,
		`{"id":7,"type":"claim","time":"2026-03-02","amount":1250.4,"portfolio":"fire"}`,
		`{"amount":1.2504e3,"id":"\u0037","time":"2026-03-02T01:00:00+01:00","type":"claim","ref":null,"line":{"id":"x"}}`,
		string(want.AppendJSON(nil)),
	} {
		got, err := event.Parse([]byte(raw), "fire", now)
		require.NoError(t, err, raw)
		assert.True(t, want.Equal(&got), raw)
	}
}

func TestBadEventsNameTheirCause(t *testing.T) {
	const claim = `"id":"a","type":"claim","time":"2026-01-01"`
	for raw, reason := range map[string]string{
		``:                                       "empty",
		`{"id":`:                                 "not valid JSON",
		`"claim"`:                                "not a JSON object",
		"{\"id\":\"\xff\"}":                      "UTF-8",
		`{` + claim + `}`:                        "amount is missing",
		`{` + claim + `,"amount":"1,5"}`:         "not a decimal",
		`{` + claim + `,"amount":"NaN"}`:         "not a decimal",
		`{` + claim + `,"amount":1e999999}`:      "digits before the point",
		`{` + claim + `,"amount":1e-31}`:         "decimals",
		`{` + claim + `,"amount":true}`:          "string or a number",
		`{` + claim + `,"amount":1,"amount":2}`:  "twice",
		`{` + claim + `,"amount":1,"ref":"a\n"}`: "control character",
		`{` + claim + `,"amount":1,"until":"2027-01-01"}`:                                 "belongs to a premium",
		`{` + claim + `,"amount":1,"portfolio":"motor"}`:                                  "does not match",
		`{"id":"a\u0000","type":"tick","time":"2026-01-01"}`:                              "control character",
		`{"id":"a","type":"refund","time":"2026-01-01"}`:                                  "premium_rate",
		`{"id":"a","type":"tick"}`:                                                        "time is missing",
		`{"type":"tick","time":"2026-01-01"}`:                                             "id is missing",
		`{"id":"a","type":"tick","time":"1899-12-31"}`:                                    "before 1900",
		`{"id":"a","type":"tick","time":"2026-03-03T12:00:01Z"}`:                          "in the future",
		`{"id":"a","type":"tick","time":"2026-01-01T10:00:00"}`:                           "RFC 3339",
		`{"id":"a","type":"void"}`:                                                        "ref is missing",
		`{"id":"a","type":"void","ref":"a"}`:                                              "own id",
		`{"id":"a","type":"premium","amount":1,"time":"2026-01-02","until":"2026-01-01"}`: "before time",
		`{"id":"` + strings.Repeat("a", 257) + `","type":"tick","time":"2026-01-01"}`:     "longer than",
		`{"x":` + strings.Repeat("[", 17) + strings.Repeat("]", 17) + `}`:                 "nests",
		`{` + claim + `,"amount":1,"note":"` + strings.Repeat("a", event.MaxBytes) + `"}`: "larger than",
	} {
		events, rejects := event.ParseMessage([]byte(raw), "fire", now)
		assert.Empty(t, events, reason)
		require.Len(t, rejects, 1, reason)
		assert.Contains(t, rejects[0].Reason, reason)
		assert.Equal(t, raw, string(rejects[0].Raw))
	}
}

func TestMessagesHoldOneEventOrMany(t *testing.T) {
	const tick = `{"id":"a","type":"tick","time":"1900-01-01"}`
	for message, want := range map[string][2]int{
		"\xef\xbb\xbf" + tick:                  {1, 0},
		strings.ReplaceAll(tick, ",", ",\n  "): {1, 0},
		tick + "\r\n\r\nnonsense\n" + tick:     {2, 1},
		"[" + tick + ",\n{}," + tick + "]":     {2, 1},
	} {
		events, rejects := event.ParseMessage([]byte(message), "fire", now)
		assert.Equal(t, want, [2]int{len(events), len(rejects)}, message)
	}
	_, rejects := event.ParseMessage([]byte(tick), "fire.north", now)
	require.Len(t, rejects, 1)
	assert.Contains(t, rejects[0].Reason, "may hold only")
}

func TestAmountsAreExactAndRoundCorrectly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	digits := func(most int) (text string) {
		for range 1 + random.IntN(most) {
			text += strconv.Itoa(random.IntN(10))
		}
		return text
	}
	for range 5000 {
		text := []string{"", "-"}[random.IntN(2)] + digits(event.MaxWholeDigits) + "." + digits(1+random.IntN(event.MaxDecimals))
		amount, err := event.ParseAmount(text)
		require.NoError(t, err)
		require.True(t, decimal.RequireFromString(text).Equal(amount), text)
		nearest, err := strconv.ParseFloat(text, 64)
		require.NoError(t, err)
		require.InDelta(t, nearest, event.Float(amount), 0, text)
	}
}

func TestInstantsCoverTheCalendar(t *testing.T) {
	assert.Equal(t, event.Instant(0), event.At(time.Time{}))
	assert.Equal(t, "9999-12-31T23:59:59.999999Z", event.Forever.String())
	assert.Equal(t, event.Forever, now.AddYears(1e9))
	assert.InDelta(t, 2.5, now.AddYears(2.5).YearsSince(now), 1e-15)
}
