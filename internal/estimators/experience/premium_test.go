package experience_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

func TestPremiumPaidAheadIsNotMultiplied(t *testing.T) {
	year := onDay(0, event.Premium, 120_000)
	for name, c := range map[string]struct {
		premiums     []event.Event
		days, window float64
		warned       bool
	}{
		"a year ahead":       {[]event.Event{year}, 100, 0, true},
		"a month late":       {[]event.Event{onDay(30, event.Premium, 120_000)}, 100, 0, true},
		"in two parts":       {[]event.Event{onDay(0, event.Premium, 60_000), onDay(3, event.Premium, 60_000)}, 100, 0, true},
		"and an adjustment":  {[]event.Event{year, onDay(50, event.Premium, 100)}, 100, 0, true},
		"renewed":            {every(365.25, 400, event.Premium, 120_000), 400, 0, true},
		"before the window":  {[]event.Event{year}, 200, 0.25, false},
		"quarterly":          {every(365.25/4, 100, event.Premium, 30_000), 100, 0, true},
		"monthly":            {every(365.25/12, 100, event.Premium, 10_000), 100, 0, false},
		"monthly in arrears": {every(365.25/12, 92, event.Premium, 10_000)[1:], 92, 0, false},
		"monthly for years":  {every(365.25/12, 1090, event.Premium, 10_000), 1090, 0, false},
		"weekly":             {every(7, 200, event.Premium, 2300), 200, 0, false},
	} {
		e := arriving(t, experience.Windows{Rate: c.window}, c.premiums, every(1, c.days, event.Claim, 100))
		assert.InEpsilon(t, 120_000, e.Premium, 0.02, name)
		if c.warned {
			assert.Contains(t, warningsOf(e), "`until`", name)
		} else {
			assert.NotContains(t, warningsOf(e), "`until`", name)
		}
	}
}
