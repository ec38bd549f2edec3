package experience

import (
	"context"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// firstClaimLag is how long before its first claim a book's first premium may come, and still be that of the time observed.
const firstClaimLag = 7 * event.Day

// earnedBy is what the ledger had earned at an instant, other than through the rate.
func earnedBy(ctx context.Context, at event.Instant, ledger *surplus.Ledger, log history.Lookback) (float64, error) {
	if at < ledger.First || !ledger.HasPremiums() {
		return 0, nil
	}
	earned, err := log.Earned(ctx, at)
	return event.Float(earned), err
}

// earningBefore reports whether a book took premium well before an instant.
func earningBefore(ctx context.Context, at event.Instant, ledger *surplus.Ledger, log history.Lookback) (bool, error) {
	earned, err := earnedBy(ctx, at-firstClaimLag, ledger, log)
	return earned > 0 || ledger.PremiumRate().IsPositive() && ledger.RateSince() < at-firstClaimLag, err
}

// addPremiums adds the premium events of the rate window, as an amount a year.
func (e *Experience) addPremiums(ctx context.Context, window, began event.Instant, ledger *surplus.Ledger, log history.Lookback) error {
	after, years, earned := max(window, began-firstClaimLag), e.ExposureYears, ledger.Earned()
	if after >= ledger.First && ledger.HasPremiums() {
		before, err := log.Earned(ctx, after)
		if err != nil {
			return err
		}
		if earned = earned.Sub(before); !before.IsZero() {
			years = ledger.Clock.YearsSince(after)
		}
	}
	e.Premium += event.Float(earned) / years
	return nil
}
