package experience

import (
	"context"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// firstClaimLag is how long before its first claim a book's first premium may come, and still be that of the time observed.
const firstClaimLag = 7 * event.Day

// overdue is how long after missing two turns payments stop counting as regular.
const overdue = 7 * event.Day

// earnedBy is what the ledger had earned at an instant, other than through the rate.
func earnedBy(ctx context.Context, at event.Instant, ledger *surplus.Ledger, log history.Lookback) (float64, error) {
	if at < ledger.First || !ledger.HasPremiums() {
		return 0, nil
	}
	then, err := log.LedgerAt(ctx, at)
	if err != nil {
		return 0, err
	}
	return event.Float(then.Earned()), nil
}

// earningBefore reports whether a book took premium well before an instant.
func earningBefore(ctx context.Context, at event.Instant, ledger *surplus.Ledger, log history.Lookback) (bool, error) {
	earned, err := earnedBy(ctx, at-firstClaimLag, ledger, log)
	return earned > 0 || ledger.PremiumRate().IsPositive() && ledger.RateSince() < at-firstClaimLag, err
}

// addPremiums adds the premium events of the rate window, as an amount a year. It gives the part of that from those with an until.
func (e *Experience) addPremiums(ctx context.Context, window, began event.Instant, ledger *surplus.Ledger, log history.Lookback) (float64, error) {
	after, years, earned := max(window, began-firstClaimLag), e.ExposureYears, ledger.Earned()
	spread := ledger.CoverEarned(ledger.Clock)
	if after >= ledger.First && ledger.HasPremiums() {
		then, err := log.LedgerAt(ctx, after)
		if err != nil {
			return 0, err
		}
		before := then.Earned()
		spread = spread.Plus(-1, then.CoverEarned(after))
		if earned = earned.Sub(before); !before.IsZero() {
			years = ledger.Clock.YearsSince(after)
		}
	}
	ahead, termYears := paidAhead(ledger.Paydays(), ledger.Clock)
	var sum, count float64
	for _, payday := range ahead {
		if payday.At() > after {
			sum, count = sum+event.Float(payday.Amount), count+1
		}
	}
	e.Premium += event.Float(earned) / years
	if count == 0 && len(ahead) > 0 && ledger.Clock.YearsSince(ahead[len(ahead)-1].At()) < termYears {
		e.Premium += event.Float(ahead[len(ahead)-1].Amount) / termYears // It was paid before the window, and still runs.
	} else if paidFor := count * termYears; paidFor > years && sum > event.Float(earned)/4 {
		e.PaidAhead, e.PaidForYears = sum, paidFor
		e.Premium += sum/paidFor - sum/years
	}
	return (premiumOf(spread) + spread[surplus.Costs]) / years, nil
}

// paidAhead picks the payments with no until that stand out, which are those of at least half the last year's largest, and gives the
// years that each pays for. That is their spacing if they are regular, and otherwise they are one payment for a year. Many make a flow.
func paidAhead(paydays []surplus.Payday, clock event.Instant) (ahead []surplus.Payday, termYears float64) {
	var largest float64
	for _, p := range paydays {
		if clock.YearsSince(p.At()) < 1 {
			largest = max(largest, event.Float(p.Amount))
		}
	}
	for _, p := range paydays {
		if largest > 0 && event.Float(p.Amount) >= largest/2 {
			ahead = append(ahead, p)
		}
	}
	if len(ahead) == 0 || len(ahead) >= surplus.MostPaydays-1 {
		return nil, 0
	}
	last := ahead[len(ahead)-1]
	if spacing := last.At().YearsSince(ahead[0].At()) / float64(max(len(ahead)-1, 1)); spacing > 0 && (clock-overdue).YearsSince(last.At()) < 2*spacing {
		return ahead, min(spacing, 1)
	}
	for _, p := range ahead[:len(ahead)-1] {
		if clock.YearsSince(p.At()) < 1 {
			last.Amount = last.Amount.Add(p.Amount)
		}
	}
	return []surplus.Payday{last}, 1
}
