package upload

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

func TestMain(m *testing.M) { testrig.Main(m) }

// rig is one portfolio in a database.
type rig struct {
	t         testing.TB
	store     *postgres.Store
	portfolio string
}

func newRig(t testing.TB) *rig {
	t.Helper()
	store, err := postgres.Open(t.Context(), testrig.Postgres(t), 8)
	require.NoError(t, err)
	t.Cleanup(store.Close)
	return &rig{t, store, "book"}
}

func date(text string) event.Instant {
	at, _ := event.ParseInstant(text)
	return at
}

var replace = Request{Replace: true}

func asOf(day string) Request { return Request{Replace: true, AsOf: date(day)} }

func (r *rig) try(text string, request Request, o eventfile.Options) (s *Summary, err error) {
	o.Portfolio = r.portfolio
	if request.File, err = Read("file", strings.NewReader(text), o); err != nil {
		return nil, err
	}
	return Apply(r.t.Context(), r.store, request)
}

// upload also checks that a dry run foretells it, and that a second one changes nothing.
func (r *rig) upload(text string, request Request, options ...eventfile.Options) *Summary {
	r.t.Helper()
	o, dry := append(options, eventfile.Options{})[0], request
	dry.DryRun = true
	preview, err := r.try(text, dry, o)
	require.NoError(r.t, err)
	s, err := r.try(text, request, o)
	require.NoError(r.t, err)
	assert.Equal(r.t, effect(preview), effect(s))
	stored := len(r.log())
	again, err := r.try(text, request, o)
	require.NoError(r.t, err)
	assert.Equal(r.t, "+0 ~0 -0 0", effect(again))
	assert.Len(r.t, r.log(), stored)
	return s
}

func (r *rig) undo(s *Summary) *Summary {
	r.t.Helper()
	undone, err := Undo(r.t.Context(), r.store, s.ID)
	require.NoError(r.t, err)
	return undone
}

// send stores a file's events as 'ingest send' would.
func (r *rig) send(text, source string) {
	events, _, err := eventfile.Decode("file", strings.NewReader(text), eventfile.Options{Portfolio: r.portfolio, Source: source})
	require.NoError(r.t, err)
	_, err = r.store.Append(r.t.Context(), events, nil)
	require.NoError(r.t, err)
}

func (r *rig) log() (events []event.Event) {
	require.NoError(r.t, r.store.Export(r.t.Context(), r.portfolio, func(e *event.Event) error { events = append(events, *e); return nil }))
	return events
}

func (r *rig) surplus() string {
	var ledger surplus.Ledger
	for _, step := range surplus.Steps(r.log()) {
		ledger.Apply(&step)
	}
	return ledger.Surplus().String()
}

// claims gives the totals of the claims that are not withdrawn.
func (r *rig) claims() (totals []float64) {
	for _, claim := range history.ClaimsIn(r.log()) {
		if claim.Total != 0 {
			totals = append(totals, claim.Total)
		}
	}
	slices.Sort(totals)
	return totals
}

func effect(s *Summary) string {
	return fmt.Sprintf("+%d ~%d -%d %s", s.Added, s.Changed, s.Withdrawn, s.SurplusChange)
}

const (
	january  = "A,2025-01-10,100000\nB,2025-01-20,500\nC,2025-01-20,700\n"
	february = "D,2025-01-05,30\nA,2025-01-10,120000\nC,2025-01-20,700\nE,2025-02-11,4\n"
	march    = "D,2025-01-05,35\nA,2025-01-10,100000\nC,2025-01-20,700\nE,2025-02-11,4\nF,2025-02-11,4\n"
)

func TestARevisionEndsAtWhatItsFileSays(t *testing.T) {
	r := newRig(t)
	for _, first := range []string{"claim number", "id", "note"} {
		for _, mode := range []string{"replace", "as-of", "sent-replace", "sent-as-of"} {
			t.Run(first+" "+mode, func(t *testing.T) {
				r := &rig{t, r.store, first[:2] + mode}
				header, second, third := first+",date,amount\n", replace, replace
				if strings.HasSuffix(mode, "as-of") {
					second, third = asOf("2025-02-28"), asOf("2025-03-31")
				}
				if strings.HasPrefix(mode, "sent") {
					r.send(header+january, "")
					assert.Equal(t, "+0 ~0 -0 0", effect(r.upload(header+january, Request{})))
				} else {
					assert.Equal(t, "+3 ~0 -0 -101200", effect(r.upload(header+january, second)))
				}
				revised := r.upload(header+february, second)
				assert.Equal(t, "+2 ~1 -1 -19534", effect(revised))
				assert.Equal(t, []float64{4, 30, 700, 120000}, r.claims())
				again := r.upload(header+march, third)
				assert.Equal(t, "+1 ~2 -0 19991", effect(again))
				assert.Equal(t, []float64{4, 4, 35, 700, 100000}, r.claims())

				r.undo(again)
				assert.Equal(t, []float64{4, 30, 700, 120000}, r.claims())
				assert.Equal(t, "+1 ~1 -2 19534", effect(r.undo(revised)))
				assert.Equal(t, "+0 ~0 -0 0", effect(r.undo(revised)))
				assert.Equal(t, []float64{500, 700, 100000}, r.claims())
				r.upload(header+february, second)
				assert.Equal(t, "-120734", r.surplus())
				r.upload(header+march, replace)
				assert.Equal(t, []float64{4, 4, 35, 700, 100000}, r.claims())
			})
		}
	}
}

const numbered = "claim number,date,amount\n"

func TestAnUndoneFileCanBeUploadedAgainWhole(t *testing.T) {
	r, opening := newRig(t), eventfile.Options{Surplus: new(decimal.NewFromInt(1e6))}
	for range 2 {
		first, second := r.upload(numbered+january, Request{}, opening), r.upload(numbered+february, replace)
		assert.Equal(t, "879266", r.surplus(), "the capital is no row, and stays")
		_, err := Undo(t.Context(), r.store, first.ID)
		require.ErrorContains(t, err, "undo it first")
		r.undo(second)
		r.undo(first)
		assert.Empty(t, surplus.Steps(r.log()))
	}
}

func TestADifferenceIsBookedAtItsDateUnderItsClaim(t *testing.T) {
	r, header := newRig(t), "claim number,loss date,report date,amount\n"
	r.upload(header+"A,2024-12-24,2025-01-10,100000\n", asOf("2025-01-31"))
	before, revised := r.log(), header+"A,2024-12-24,2025-01-10,120000\n"
	r.upload(revised, asOf("2025-02-28"))
	after := r.log()
	require.Len(t, after, 2)
	assert.Equal(t, before[0], after[0])
	assert.Equal(t, []any{"A", date("2024-12-24"), date("2025-02-28"), "20000"}, []any{after[1].Ref, after[1].Occurred, after[1].Time, after[1].Amount.String()})
	assert.Equal(t, "+0 ~0 -0 0", effect(r.upload(revised, Request{})))
	_, err := r.try(header+"A,2024-12-24,2025-01-10,100000\n", asOf("2025-01-31"), eventfile.Options{})
	require.ErrorContains(t, err, "later than this file")
}

func TestAFileBookedAsOfADateIsNotAddedAgain(t *testing.T) {
	r := newRig(t)
	for _, header := range []string{"claim number,date,report date,amount\n", "note,date,report date,amount\n"} {
		r.portfolio = header[:4]
		first := header + "A,2025-01-02,2025-01-10,5\n"
		r.upload(first, asOf("2025-01-31"))
		r.upload(first+"B,2025-01-03,2025-02-10,7\n", asOf("2025-02-28"))
		assert.Equal(t, "+0 ~0 -0 0", effect(r.upload(first+"B,2025-01-03,2025-02-10,7\n", Request{})))
	}
}

func TestWithoutReplaceRowsAreOnlyAdded(t *testing.T) {
	r := newRig(t)
	r.upload(numbered+january, Request{})
	_, err := r.try(numbered+february, Request{}, eventfile.Options{})
	require.ErrorContains(t, err, "--replace")
	payment := r.upload(numbered+"B,2025-02-20,500\n", Request{})
	assert.NotEmpty(t, payment.Warnings)
	assert.Equal(t, []float64{700, 1000, 100000}, r.claims())
}

func TestAReplacementLeavesOtherSourcesAlone(t *testing.T) {
	r := newRig(t)
	r.send(numbered+"A,2025-01-10,1\n", "broker")
	r.send(`{"id":"streamed","type":"claim","time":"2025-01-01","amount":20}`, "")
	r.upload(numbered+"Z,2025-01-10,300\n", replace, eventfile.Options{Source: "agent"})
	r.upload(numbered+january, replace)
	r.upload(`{"id":"p","type":"premium","time":"2025-01-01","amount":4000}`, replace)
	assert.NotEmpty(t, r.upload(numbered+february, replace).Warnings)
	assert.Equal(t, "-117055", r.surplus())
}

func TestWhatWasSentTwiceIsMended(t *testing.T) {
	r := newRig(t)
	r.send(numbered+january, "")
	r.send(numbered+february, "")
	r.upload(numbered+february, replace)
	assert.Equal(t, "-120734", r.surplus())
}

func TestTheEffectOnTheSurplusIsTheLedgers(t *testing.T) {
	const log = `{"id":"r","type":"premium_rate","time":"2025-01-01","amount":%d}
{"id":"p","type":"premium","time":"2025-01-01","until":"2026-01-01","amount":%[1]d}
{"id":"c","type":"claim","time":"2025-03-15","amount":5}
{"id":"d","type":"claim","time":"2025-03-15","amount":50}
{"id":"v","type":"void","ref":"d"}`
	r, sum := newRig(t), decimal.Zero
	for _, amount := range []int{36525, 73050} {
		sum = sum.Add(r.upload(fmt.Sprintf(log, amount), replace).SurplusChange)
		assert.Equal(t, r.surplus(), sum.String())
	}
}

func TestUploadsAtOnceDoNotInterleave(t *testing.T) {
	r := newRig(t)
	var uploads sync.WaitGroup
	for amount := 1; amount <= 6; amount++ {
		uploads.Go(func() {
			text := numbered
			for claim := range 300 {
				text += fmt.Sprintf("C%d,2025-01-10,%d\n", claim, amount)
			}
			_, err := r.try(text, replace, eventfile.Options{})
			assert.NoError(t, err)
		})
	}
	uploads.Wait()
	assert.Len(t, r.claims(), 300)
	assert.Len(t, slices.Compact(r.claims()), 1)
}

func TestAnExportedLogCanBeUploaded(t *testing.T) {
	r := newRig(t)
	r.upload(numbered+march, replace)
	r.upload(numbered+january, replace)
	r.upload(numbered+february, asOf("2025-02-28"))
	var lines []byte
	for _, e := range r.log() {
		e.Portfolio = "copy"
		lines = append(e.AppendJSON(lines), '\n')
	}
	r.portfolio = "copy"
	for range 2 {
		copied := r.upload(string(lines), replace)
		assert.Equal(t, "-120734", r.surplus())
		r.undo(copied)
	}
}
