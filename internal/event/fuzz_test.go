package event

import (
	"bytes"
	"encoding/json"
	"math/big"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

var fuzzNow = At(time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC))

var eventSeeds = []string{
	`{"id":"c","type":"claim","time":"2025-01-03","amount":"1200.50","ref":"=loss"}`,
	`{"id":7,"type":"premium","time":"2025-01-02T03:04:05.678901+01:00","until":"2030-01-01","amount":-1e3,"x":[{"id":1}]}`,
	`{"\u0069d":"p \"é\" \\ \ud83d\ude00","type":"tick","time":"2025-01-01 10:00:00z","amount":null,"portfolio":"fire"}`,
	`{"id":"v","type":"void","ref":"c"}`,
	`{"id":"\ud83d\u0041","type":"void","ref":"c"}`,
	`{"id":"\udc00\udc00","type":"void","ref":"c"}`,
	`{"id":"\ud83d\ue000","type":"void","ref":"c"}`,
	`{"id":"v","type":"void","ref":"c","\ud83d":1}`,
}

// An accepted event says what the standard library reads in its text, and comes back from its own JSON.
func FuzzEvent(f *testing.F) {
	for _, seed := range eventSeeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		e, err := Parse(raw, "fire", fuzzNow)
		if err != nil {
			require.Less(t, len(err.Error()), 1024)
			return
		}
		again, err := Parse(e.AppendJSON(nil), "", fuzzNow)
		require.NoError(t, err)
		require.True(t, e.Equal(&again), "%+v came back as %+v", e, again)

		var fields map[string]json.RawMessage
		require.NoError(t, json.Unmarshal(raw, &fields))
		for name, got := range map[string]string{"id": e.ID, "ref": e.Ref, "type": e.Type.String()} {
			if want := ""; bytes.HasPrefix(fields[name], []byte(`"`)) && json.Unmarshal(fields[name], &want) == nil {
				require.Equal(t, want, got)
			}
		}
	})
}

// Whatever a message holds, no part of it is lost, and its good events do not depend on its bad ones.
func FuzzMessage(f *testing.F) {
	f.Add([]byte(strings.Join(eventSeeds, "\r\n")))
	f.Add([]byte("\xef\xbb\xbf[" + strings.Join(eventSeeds, ",\n") + ", 5, null]"))
	f.Add([]byte(strings.Repeat("x\n", MaxRejects+2) + eventSeeds[0]))
	f.Add([]byte("[ \n]"))
	f.Fuzz(func(t *testing.T, message []byte) {
		var good []Event
		var all, bad, kept [][]byte
		for raw := range Split(message) {
			all = append(all, raw)
			if e, err := Parse(raw, "fire", fuzzNow); err == nil && e.Portfolio == "fire" {
				good = append(good, e)
			} else {
				bad = append(bad, raw)
			}
		}
		require.NotEmpty(t, all)
		content := func(text []byte) string {
			return string(bytes.Join(bytes.FieldsFunc(bytes.Join(bytes.Fields(text), nil), func(r rune) bool { return strings.ContainsRune("[],", r) }), nil))
		}
		require.Equal(t, content(bytes.TrimPrefix(message, byteOrderMark)), content(bytes.Join(all, []byte(" "))))

		events, rejects := ParseMessage(message, "fire", fuzzNow)
		require.Equal(t, good, events)
		require.LessOrEqual(t, len(rejects), MaxRejects+1)
		for _, reject := range rejects {
			require.NotEmpty(t, reject.Reason)
			kept = append(kept, reject.Raw)
		}
		require.Equal(t, string(bytes.Join(bad, []byte("\n"))), string(bytes.Join(kept, []byte("\n"))))
	})
}

// An accepted amount is the number that math/big reads, lies within the limits, and has one form.
func FuzzAmount(f *testing.F) {
	for _, seed := range []string{"1250.40", "-.5", "+5.", "1e23", "1E-30", "0e999999999", "-123456789012345678901234.5", "1e-2147483648", "0x10"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		amount, err := ParseAmount(text)
		if err != nil {
			return
		}
		if mantissa, _, _ := strings.Cut(strings.ToLower(text), "e"); amount.IsZero() {
			text = mantissa // whose exponent may be too large for math/big
		}
		want, ok := new(big.Rat).SetString(text)
		require.True(t, ok)
		require.Zero(t, want.Cmp(amount.Rat()))
		nearest, _ := want.Float64()
		require.Equal(t, nearest, Float(amount))

		whole, fraction, _ := strings.Cut(amount.Abs().String(), ".")
		require.True(t, len(whole) <= MaxWholeDigits && len(fraction) <= MaxDecimals)
		again, err := ParseAmount(amount.String())
		require.NoError(t, err)
		require.True(t, again.Equal(amount) && again.Exponent() == amount.Exponent())
	})
}

// An accepted time comes back from both of its written forms.
func FuzzInstant(f *testing.F) {
	for _, seed := range []string{"2026-03-02", "1900-01-01T00:00:00.0000009-00:01", "9999-12-31t23:59:59.999999z", "2026-03-02 10:15:00+24:00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		at, err := ParseInstant(text)
		if err != nil {
			return
		}
		again, err := ParseInstant(at.String())
		require.NoError(t, err)
		require.Equal(t, at, again)
		encoded, err := json.Marshal(at)
		require.NoError(t, err)
		require.NoError(t, json.Unmarshal(encoded, &again))
		require.Equal(t, at, again)
	})
}
