//go:build unix

package e2e

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/notice"
)

// mishaps befall books that are priced below their claims, and so breach the rule "losing" from first to last.
type mishaps struct {
	*cluster
	random   *rand.Rand
	other    *hook
	settings string
	books    []*losingBook
}

type losingBook struct {
	name, lines string
}

// quietDays is how long ago every book had its last claim.
const quietDays = 25

// sufferMishaps draws each kind once a round. Of every book the desk must hear the breach or why it cannot be known, and never an all-clear.
func (c *cluster) sufferMishaps(random *rand.Rand, rounds int) {
	m := &mishaps{cluster: c, random: random, other: newHook(c.t, "")}
	m.settings = fmt.Sprintf("%s  - {name: losing, measure: model.loading, below: 0}\nreceivers: [{webhook: '%s'}, {webhook: '%s'}]",
		clusterRules, c.desk.URL, m.other.URL)
	m.reload(m.settings, "reloaded the settings")
	until(m.monitor(), "/api/v1/receivers", func(l *receiverList) bool { return len(l.Receivers) == 2 })
	kinds := []struct {
		name   string
		befall func(*losingBook)
	}{
		{"dead-feed", m.deadFeed}, {"stray-date", m.strayDate}, {"no-config", m.noConfig}, {"empty-file", m.emptyFile},
		{"bare-rules", m.bareRules}, {"refusal", m.refusal}, {"restore", m.restore},
	}
	for range rounds {
		for _, i := range random.Perm(len(kinds)) {
			started, b := time.Now(), m.newBook(kinds[i].name)
			kinds[i].befall(b)
			m.hears(b, "losing", "claims-silent", "rule-blind")
			c.t.Logf("%s took %.1fs", b.name, time.Since(started).Seconds())
		}
	}
	for _, b := range m.books {
		m.send(b, "")
	}
	c.awaitDeliveries()
	owners := map[int64]string{}
	for _, n := range slices.Concat(c.desk.notices(), m.other.notices()) {
		if slices.ContainsFunc(m.books, func(b *losingBook) bool { return b.name == n.Portfolio }) && (n.Rule == "losing" || n.Rule == "claims-silent") {
			assert.Equal(c.t, alert.Firing, n.State, "a false all-clear: %s", n.Summary)
		}
		owner := n.Rule + " of " + n.Portfolio
		if earlier, used := owners[n.ID]; used {
			assert.Equal(c.t, earlier, owner, "the id %d is used again", n.ID)
		}
		owners[n.ID] = owner
		assert.Less(c.t, n.ID, int64(1)<<53)
	}
}

// newBook has 60 days of claims that cost about 11,000 a year, and a premium of 9,300.
func (m *mishaps) newBook(kind string) *losingBook {
	const days, claims = 60, 180
	b := &losingBook{name: fmt.Sprint(kind, "-", len(m.books))}
	b.lines = line("opening", "capital", quietDays+days, 5000) + line("rate", "premium_rate", quietDays+days, 9300)
	for i := range claims {
		b.lines += line(fmt.Sprint("c", i), "claim", quietDays+(float64(i)+m.random.Float64())*days/claims, 5+10*m.random.Float64())
	}
	m.books = append(m.books, b)
	return b
}

func (m *mishaps) monitor() *process { return m.members[0].process }

// send adds to a book, sends the whole of it, and waits for its assessment.
func (m *mishaps) send(b *losingBook, more string) {
	b.lines += more
	w := workload{messages: []message{{portfolio: b.name, lines: []byte(b.lines)}}}
	require.NoError(m.t, w.send(m.t.Context(), m.natsURL(), 0))
	m.monitor().assessed(b.name, strings.Count(b.lines, "\n"))
}

func (m *mishaps) hears(b *losingBook, rules ...string) {
	require.Eventually(m.t, func() bool {
		return slices.ContainsFunc(m.desk.notices(), func(n notice.Notice) bool {
			return n.Portfolio == b.name && n.State == alert.Firing && slices.Contains(rules, n.Rule)
		})
	}, patience, 10*time.Millisecond, "the desk has heard none of %v of %s", rules, b.name)
}

// reload rewrites the settings, and waits for the first monitor to say something more.
func (m *mishaps) reload(text, says string) {
	said := strings.Count(m.monitor().String(), says)
	require.NoError(m.t, os.WriteFile(m.config, []byte(text), 0o600))
	require.NoError(m.t, m.monitor().cmd.Process.Signal(syscall.SIGHUP))
	require.Eventually(m.t, func() bool { return strings.Count(m.monitor().String(), says) > said }, patience, 10*time.Millisecond, says)
}

func (m *mishaps) deadFeed(b *losingBook) {
	if m.random.IntN(4) > 0 { // Otherwise the monitor never sees the book whole.
		m.send(b, "")
	}
	for day := quietDays - 1; day > 0; day -= 3 + m.random.IntN(4) {
		m.send(b, fmt.Sprintf(`{"id":"t%d","type":"tick","time":%q}`+"\n", day, time.Now().AddDate(0, 0, -day).Format(time.RFC3339)))
	}
	m.hears(b, "claims-silent")
}

func (m *mishaps) strayDate(b *losingBook) {
	if m.random.IntN(2) > 0 {
		m.send(b, "")
	}
	m.send(b, line("stray", "claim", 450+3000*m.random.Float64(), 10))
}

func (m *mishaps) noConfig(b *losingBook) {
	first := m.members[0]
	args := first.args
	first.kill()
	first.args = args[:slices.Index(args, "--config")]
	first.start(m.t)
	m.awaitMembers()
	first.await("no settings were given")
	m.send(b, "")
	m.awaitNone(`SELECT count(*) FROM notices`)
	first.kill()
	first.args = args
	first.start(m.t)
	m.awaitMembers()
}

func (m *mishaps) emptyFile(b *losingBook) {
	m.reload("", "is empty")
	m.send(b, "")
	m.reload(m.settings, "reloaded the settings")
}

// bareRules is a file caught half written, with neither its rules nor its receivers.
func (m *mishaps) bareRules(b *losingBook) {
	head, _, _ := strings.Cut(m.settings, "  - ")
	m.reload(head, "a receiver has left")
	until(m.monitor(), "/api/v1/receivers", func(l *receiverList) bool { return len(l.Receivers) == 0 })
	m.send(b, "")
	m.awaitNone(`SELECT count(*) FROM notices`)
	m.reload(m.settings, "reloaded the settings")
	until(m.monitor(), "/api/v1/receivers", func(l *receiverList) bool { return len(l.Receivers) == 2 })
}

func (m *mishaps) refusal(b *losingBook) {
	before := len(m.other.notices())
	m.desk.answer.Store([]int32{400, 403, 410, 413, 422}[m.random.IntN(5)])
	m.send(b, "")
	require.Eventually(m.t, func() bool {
		return slices.ContainsFunc(m.other.notices()[before:], func(n notice.Notice) bool { return n.Rule == "receiver-failing" && n.State == alert.Firing })
	}, patience, 10*time.Millisecond, "the other receiver is not told")
	m.desk.answer.Store(0)
	until(m.monitor(), "/api/v1/alerts?state=firing", func(l *alertList) bool {
		response, err := http.Post(m.monitor().url+"/api/v1/receivers/resend", "", nil)
		require.NoError(m.t, err)
		require.NoError(m.t, response.Body.Close())
		return !slices.ContainsFunc(l.Alerts, func(a alert.Alert) bool { return a.Rule == "receiver-failing" })
	})
}

// restore goes back to before another book's alert, whose id a counter would give to this book's.
func (m *mishaps) restore(b *losingBook) {
	programs, dump := postgresPrograms(m.t, m.postgres), filepath.Join(m.t.TempDir(), "dump")
	client := func(program string, args ...string) {
		output, err := exec.CommandContext(m.t.Context(), filepath.Join(programs, program), append(args, "--dbname", m.postgres)...).CombinedOutput()
		require.NoError(m.t, err, "%s", output)
	}
	client("pg_dump", "--format=custom", "--file", dump)
	forgotten := m.newBook("forgotten")
	m.send(forgotten, "")
	m.hears(forgotten, "losing")
	for _, member := range m.members {
		member.kill()
	}
	client("pg_restore", "--clean", "--single-transaction", dump)
	for _, member := range m.members {
		member.start(m.t)
	}
	m.awaitMembers()
	m.send(b, "")
}
