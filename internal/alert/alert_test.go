package alert_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

func day(n int) event.Instant { return events.Start + event.Instant(n)*event.Day }

func rule(c alert.Condition) []alert.Rule { return []alert.Rule{{Name: "r", Condition: c}} }

// describe writes an alert as "state since fired until worst", in days.
func describe(a *alert.Alert) string {
	days := func(at event.Instant) string {
		if at == 0 {
			return "-"
		}
		return fmt.Sprintf("%.6g", at.YearsSince(events.Start)*years.Days)
	}
	return fmt.Sprintf("%s %s %s %s %.6g", a.State, days(a.Since), days(a.FiredAt), days(a.Until), a.Value)
}

// follow runs a rule on a book that starts at zero and earns 1 a day, with claims as day and amount.
func follow(rules []alert.Rule, claims ...[2]int) []alert.Alert {
	log := []event.Event{{Type: event.PremiumRate, Time: day(0), Amount: decimal.NewFromFloat(years.Days)}}
	for _, claim := range claims {
		log = append(log, event.Event{Type: event.Claim, Time: day(claim[0]), Amount: decimal.NewFromInt(int64(claim[1]))})
	}
	ledger, follower := &surplus.Ledger{}, alert.NewFollower("p", rules, nil)
	for _, step := range surplus.Steps(log) {
		if stretch, moved := ledger.Apply(&step); moved {
			follower.Follow(&stretch)
		}
	}
	return follower.Found(ledger)
}

func TestRulesFollowTheWholePath(t *testing.T) {
	zero, end := new(0.0), [2]int{50, 0}
	for name, c := range map[string]struct {
		condition alert.Condition
		claims    [][2]int
		want      []string
	}{
		"a dip between two events": {alert.Condition{Measure: "surplus", Below: zero}, [][2]int{{2, 5}, end}, []string{"resolved 2 2 5 -3"}},
		"a dip at the clock":       {alert.Condition{Measure: "surplus", Below: zero}, [][2]int{{2, 5}}, []string{"firing 2 2 - -3"}},
		"touching is no breach":    {alert.Condition{Measure: "surplus", Below: zero}, [][2]int{{2, 2}, end}, nil},
		"a short dip under for":    {alert.Condition{Measure: "surplus", Below: zero, For: 4 / years.Days}, [][2]int{{2, 5}, end}, nil},
		"a dip as long as for": {
			alert.Condition{Measure: "surplus", Below: zero, For: 3 / years.Days}, [][2]int{{2, 5}, end}, []string{"resolved 2 5 5 -3"},
		},
		"still pending": {
			alert.Condition{Measure: "surplus", Below: zero, For: 3 / years.Days}, [][2]int{{2, 9}, {4, 0}}, []string{"pending 2 - - -7"},
		},
		"clear joins two dips": {
			alert.Condition{Measure: "surplus", Below: zero, Clear: new(4.0)}, [][2]int{{2, 5}, {7, 6}, end}, []string{"resolved 2 2 15 -4"},
		},
		"time below passes its limit between events": {
			alert.Condition{Measure: "observed.time_below", Above: new(2 / years.Days)}, [][2]int{{2, 5}, end}, []string{"firing 4 4 - 0.00821355"},
		},
	} {
		var got []string
		for _, a := range follow(rule(c.condition), c.claims...) {
			got = append(got, describe(&a))
		}
		assert.Equal(t, c.want, got, name)
	}
}

func TestAssessmentRuleTimeline(t *testing.T) {
	rules := rule(alert.Condition{Measure: "ultimate.ruin", Above: new(5.0), Clear: new(3.0), For: 7 / years.Days})
	var open []alert.Alert
	for _, step := range []struct {
		day   int
		value float64
		want  string
	}{
		{0, 4, ""},
		{1, 6, "pending 1 - - 6"},
		{9, 4, "dropped"}, // Nothing shows that the breach lasted until day 8.
		{10, 6, "pending 10 - - 6"},
		{17, math.Inf(1), "firing 10 17 - +Inf"},
		{18, 4, ""},
		{19, math.NaN(), ""},
		{20, 3, "resolved 10 17 20 +Inf"},
	} {
		got := ""
		read := func(*alert.Condition) alert.Observation { return alert.Observation{Value: step.value} }
		for _, change := range alert.Judge("p", rules, open, day(step.day), read) {
			if open, got = nil, "dropped"; !change.Dropped {
				open, got = []alert.Alert{change.Alert}, describe(&change.Alert)
			}
		}
		assert.Equal(t, step.want, got, "day %d", step.day)
	}
}

func TestLateEventsCorrectStoredAlerts(t *testing.T) {
	rules := rule(alert.Condition{Measure: "surplus", Below: new(0.0)})
	stored := follow(rules, [2]int{2, 5}, [2]int{10, 9})
	require.Len(t, stored, 2)
	stored[0].ID, stored[1].ID = 1, 2
	changes := func(rules []alert.Rule, clock int, claims ...[2]int) (got []string) {
		for _, c := range alert.Reconcile(rules, stored, follow(rules, claims...), alert.Now{Clock: day(clock)}) {
			got = append(got, fmt.Sprintf("%d %s withdrawn=%t history=%t", c.ID, describe(&c.Alert), c.Withdrawn, c.History))
		}
		return got
	}
	assert.Empty(t, changes(rules, 10, [2]int{2, 5}, [2]int{10, 9}))
	assert.Equal(t, []string{"2 resolved 10 10 10 -4 withdrawn=true history=false"}, changes(rules, 10, [2]int{2, 5}, [2]int{10, 1}))
	assert.Equal(t, []string{"1 resolved 2 2 5 -3 withdrawn=true history=false", "2 firing 2 2 - -19 withdrawn=false history=false"},
		changes(rules, 10, [2]int{2, 20}, [2]int{10, 9}), "the alert that was firing goes on when two merge")
	assert.Equal(t, []string{"2 resolved 10 10 14 -4 withdrawn=false history=false", "0 resolved 20 20 24 -4 withdrawn=false history=true"},
		changes(rules, 60, [2]int{2, 5}, [2]int{10, 9}, [2]int{20, 10}, [2]int{60, 0}))
	assert.Equal(t, []string{"2 resolved 10 10 11 -4 withdrawn=false history=false"}, changes(nil, 11), "a removed rule keeps its history")
}
