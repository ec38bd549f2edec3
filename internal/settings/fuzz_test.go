package settings

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Accepted settings are sound, and mean the same to another process that reads them from the database.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"", "---\n---\n", "a: &a [*a]", "\xff\xfer\x00u\x00l\x00e\x00s\x00:\x00", "\xef\xbb\xbf\xef\xbb\xbfrules:",
		"defaults: &d {law: gamma, window: all, horizons: [3mo, 1], above: 1_000, limit: 5e6, target: 0.01}\nportfolios: {p: *d}",
		"portfolios:\n  p: {arrivals: renewal, silence: off}\n  q: {reporting: 3mo, inflation: 'gamma:shape=2,scale=0.01', interest: null}",
		"rules:\n- {name: r, measure: ruin, horizon: 2y, above: 0.1, clear: 0.05, for: 1d, min_claims: 3, portfolios: [p]}",
		"url: http://127.0.0.1/\nwatchdog: {lag: 1min}\nreceivers:\n- {webhook: 'http://127.0.0.1:9/', name: a}\n- nats: a.b",
	} {
		f.Add([]byte(seed))
	}
	meaning := func(t *testing.T, s *Settings) string {
		p := s.For("p")
		require.NoError(t, p.Options.Check())
		text, err := json.Marshal([]any{s.Rules, s.Watchdog, s.Receivers, s.URL, p.Description, p.Windows, p.Options.Horizons, s.BuiltInRules("p")})
		require.NoError(t, err, "every number is finite")
		return string(text)
	}
	f.Fuzz(func(t *testing.T, source []byte) {
		s, err := Parse(source)
		if err != nil {
			return
		}
		stored, err := Parse(s.Source)
		require.NoError(t, err)
		require.Equal(t, meaning(t, s), meaning(t, stored))
	})
}

func TestEachLimitAdmitsItsEdgeAndNamesItselfPastIt(t *testing.T) {
	items := func(format string) func(int) string {
		return func(n int) string {
			var text strings.Builder
			for i := range n {
				fmt.Fprintf(&text, format, i+1)
			}
			return text.String()
		}
	}
	letters := func(n int) string { return strings.Repeat("x", n) }
	for _, c := range []struct {
		limit          int
		refusal, frame string
		fill           func(int) string
	}{
		{4<<20 - 1, "larger than 4 MiB", "#%s", letters},
		{1000, "limit of 1000", "rules: [%s]", items("{name: r%d, measure: surplus, below: 0},")},
		{10_000, "limit of 10000", "rules: [{name: r, measure: surplus, below: 0, portfolios: [%s]}]", items("p%d,")},
		{16, "limit of 16", "receivers: [%s]", items("{nats: s%d},")},
		{12, "limit of 12", "defaults: {horizons: [%s]}", items("%dmo,")},
		{80, "up to 80 letters", "rules: [{name: %s, measure: surplus, below: 0}]", letters},
		{100_000, "limit of 100000 years", "defaults: {window: %s}", func(n int) string { return fmt.Sprint(n) }},
	} {
		_, err := Parse(fmt.Appendf(nil, c.frame, c.fill(c.limit)))
		require.NoError(t, err, c.refusal)
		_, err = Parse(fmt.Appendf(nil, c.frame, c.fill(c.limit+1)))
		assert.ErrorContains(t, err, c.refusal)
	}
}
