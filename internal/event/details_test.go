package event

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func withFields(t *testing.T, fields string) *Event {
	t.Helper()
	e, err := Parse([]byte(`{`+fields+`,"id":"c","time":"2020-01-01","amount":5}`), "fire", fuzzNow)
	require.NoError(t, err, fields)
	return &e
}

func TestNoCatastropheFieldCostsItsEvent(t *testing.T) {
	longest := strings.Repeat("x", MaxTextBytes)
	for value, want := range map[string]string{
		`"Lothar \"99\""`: `Lothar "99"`, `1999`: "1999", `" F1 "`: "F1", `"` + longest + `"`: longest, `"F1","catastrophe":"F2"`: "F1",
		`null`: "", `true`: "", `["F1"]`: "", `{"id":"F1"}`: "", `"No"`: "", `0`: "", `"a\u0000b"`: "", `"\ud83d"`: "\ufffd", `"x` + longest + `"`: "",
	} {
		e := withFields(t, `"catastrophe":`+value+`,"type":"claim"`)
		assert.Equal(t, want, e.Catastrophe, value)
		again, err := Parse(e.AppendJSON(nil), "", fuzzNow)
		require.NoError(t, err)
		assert.Equal(t, want, again.Catastrophe, value)
	}
	assert.Empty(t, withFields(t, `"catastrophe":"F1","type":"premium"`).Catastrophe)
}

func TestOnlyAnotherCodeIsAConflict(t *testing.T) {
	bare, coded := withFields(t, `"type":"claim"`), withFields(t, `"type":"claim","catastrophe":"F1"`)
	assert.True(t, coded.Repeats(bare))
	assert.True(t, bare.Repeats(coded))
	assert.True(t, coded.Repeats(coded))
	assert.False(t, coded.Equal(bare))
	assert.False(t, coded.Repeats(withFields(t, `"type":"claim","catastrophe":"F2"`)))
	assert.False(t, coded.Repeats(withFields(t, `"type":"claim","catastrophe":"F1","ref":"r"`)))
}

func TestNoOccurredOrExposureCostsItsEvent(t *testing.T) {
	loss, err := ParseInstant("2019-12-01")
	require.NoError(t, err)
	cases := map[string]Details{
		`"type":"claim","occurred":"2019-12-01","exposure":2`: {Occurred: loss}, `"type":"premium","occurred":"2019-12-01","exposure":2`: {Exposure: 2},
		`"type":"premium","exposure":"-0.25"`: {Exposure: -0.25}, `"type":"premium","exposure":"high","exposure":1e3,"exposure":4`: {Exposure: 1000},
	}
	for _, odd := range []string{`null`, `true`, `[1]`, `{"a":1}`, `""`, `"NaN"`, `"Inf"`, `1e999`, `1e-300`, `-0`, `"0001-01-01"`, `"last week"`} {
		cases[`"type":"claim","occurred":`+odd], cases[`"type":"premium","exposure":`+odd] = Details{}, Details{}
	}
	for fields, want := range cases {
		e := withFields(t, fields)
		assert.Equal(t, want, e.Details, fields)
		again, err := Parse(e.AppendJSON(nil), "", fuzzNow)
		require.NoError(t, err)
		assert.True(t, again.Equal(e), fields)
		assert.True(t, e.Repeats(withFields(t, `"type":"`+e.Type.String()+`"`)), fields)
	}
	assert.False(t, withFields(t, `"type":"claim","occurred":"2019-12-01"`).Repeats(withFields(t, `"type":"claim","occurred":"2019-12-02"`)))
	assert.False(t, withFields(t, `"type":"premium","exposure":1`).Repeats(withFields(t, `"type":"premium","exposure":2`)))
}
