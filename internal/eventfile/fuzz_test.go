package eventfile

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// A file is refused, or gives only events that the service would take, and the same ones each time, as a file may be sent twice.
func FuzzDecode(f *testing.F) {
	for _, seed := range []string{
		"date,amount\n2020-01-31,100.50\n2020-01-31,100.50\n",
		"Claims\n\nid;date;amount;ref\na;31.01.2020;\"1.200,50\";x\nb;01.02.2020;(3,00);x\nTotal;;1.197,50;\n",
		"time\ttype\tamount\n2020-01-01\tcapital\t5\n2020-01-02\tclaim\t1\n",
		`[{"id":"a","type":"claim","time":"2020-01-01T00:00:00Z","amount":1}]`,
	} {
		_, _, err := Decode("file", strings.NewReader(seed), Options{Portfolio: "p"})
		require.NoError(f, err)
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		events, _, err := Decode("file", bytes.NewReader(file), Options{Portfolio: "p"})
		if err != nil {
			return
		}
		again, _, err := Decode("file", bytes.NewReader(file), Options{Portfolio: "p"})
		require.NoError(t, err)
		require.Len(t, again, len(events))
		for i := range events {
			require.NoError(t, events[i].Check(event.At(time.Now())))
			require.True(t, events[i].Equal(&again[i]))
		}
	})
}
