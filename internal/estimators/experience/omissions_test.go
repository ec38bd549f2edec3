package experience_test

import (
	"encoding/json"
	"strconv"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	testevents "github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

const opening = 738_000 * event.Day

func eventAt(years float64, kind event.Type, amount int64) event.Event {
	return event.Event{Type: kind, Time: opening.AddYears(years), Amount: decimal.NewFromInt(amount)}
}

// assessWith adds events to two years of a book with claims of 1,000 to 19,000. They cost 950,000 a year, for a margin of 300,000.
// The ledger and the tally go through their stored forms.
func assessWith(t *testing.T, options estimators.Options, events ...event.Event) (a *estimators.Assessment, warnings string) {
	t.Helper()
	events = append(events, eventAt(0, event.Capital, 800_000), eventAt(0, event.PremiumRate, 1_250_000))
	for i := range int64(190) {
		events = append(events, eventAt(float64(i+1)/95, event.Claim, 1000*(1+i%19)))
	}
	for i := range events {
		events[i].ID = strconv.Itoa(i)
	}
	var folded, ledger surplus.Ledger
	for _, step := range surplus.Steps(events) {
		folded.Apply(&step)
	}
	stored, err := json.Marshal(&folded)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(stored, &ledger))

	log := testevents.Lookback{List: history.ClaimsIn(events)}
	tally := experience.NewTally(options.Above, options.Limit)
	require.NoError(t, tally.Slide(t.Context(), experience.Windows{}.Frame(&ledger), log))
	stored, err = tally.Encode()
	require.NoError(t, err)
	tally, err = experience.Decode(stored)
	require.NoError(t, err)

	known, err := tally.Experience(t.Context(), &ledger, int64(len(events)), options.Renewal, log)
	require.NoError(t, err)
	options.Law = "empirical"
	a = estimators.Assess(known, options)
	require.NotNil(t, a.Ultimate.Ruin, a.Notes)
	return a, strings.Join(a.Warnings, "\n")
}

func TestExpensesSentAsCapitalAreWarnedOf(t *testing.T) {
	monthly := func(kind event.Type, amount int64) (events []event.Event) {
		for month := range 24 {
			events = append(events, eventAt(float64(month+1)/12, kind, amount))
		}
		return events
	}
	_, warnings := assessWith(t, estimators.Options{}, append(monthly(event.Capital, -43_000), eventAt(1, event.Capital, 2_000_000))...)
	assert.Contains(t, warnings, "taken out 516,000 a year on average, against an expected margin of 300,000", "a rescue does not hide them")

	_, warnings = assessWith(t, estimators.Options{}, monthly(event.Capital, -2000)...)
	assert.NotContains(t, warnings, "taken out", "under a tenth of the margin")

	a, warnings := assessWith(t, estimators.Options{}, monthly(event.Premium, -43_000)...)
	assert.NotContains(t, warnings, "taken out")
	assert.InDelta(t, 1, *a.Ultimate.Ruin, 0, "as negative premium they reach the forecast")
}

func TestClaimsPaidOverTheLimitAreWarnedOf(t *testing.T) {
	options := estimators.Options{Limit: 19_000}
	large, recovery := eventAt(1, event.Claim, 50_000), eventAt(1.5, event.Claim, -31_000)
	large.Ref, recovery.Ref = "large", "large"
	_, warnings := assessWith(t, options, large)
	assert.Contains(t, warnings, "more than the limit of 19,000 on 1 of the claims")

	a, warnings := assessWith(t, options, large, recovery)
	assert.EqualValues(t, 11, a.Fit.Capped)
	assert.NotContains(t, warnings, "more than the limit", "claims that meet the limit agree with it")
}

func TestClaimsLeftOutUnderTheThresholdAreWarnedOf(t *testing.T) {
	_, warnings := assessWith(t, estimators.Options{Above: 10_000})
	assert.Contains(t, warnings, "under 10,000, which are 90 of the 190 in the window; they cost up to 450,000 a year, against an expected margin of 525,000")

	_, warnings = assessWith(t, estimators.Options{Above: 1500})
	assert.NotContains(t, warnings, "leaves out", "they cost at most 7,500 a year")
}
