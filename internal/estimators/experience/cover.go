package experience

import (
	"github.com/ruinwatch/ruinwatch/internal/estimators/forecast"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/reinsurance"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// addCover hands on the treaties that run in the coming year, and takes what they cost in that year off the gross premium.
func (e *Experience) addCover(ledger *surplus.Ledger) {
	programme, clock, gross := ledger.Programme(), ledger.Clock, e.Premium
	for _, i := range programme.Order() {
		t := &programme[i]
		runs := t.Runs(clock, clock.AddYears(1)).YearsSince(0)
		if runs == 0 {
			continue
		}
		e.Premium -= runs * (event.Float(t.Price) + max(gross, 0)*event.Float(t.PremiumCeded()))
		part := forecast.Part{
			Factor: 1, Excess: event.Float(t.Band.Excess), Cover: event.Float(t.Band.Cover),
			PerClaim: t.Kind == reinsurance.Layer && !t.PerCatastrophe, StopLoss: t.Kind == reinsurance.StopLoss,
			Starts: max(t.From.YearsSince(clock), 0), Ends: max(t.Until.YearsSince(clock), 0),
		}
		if t.Kind == reinsurance.Share {
			part.Factor = event.Float(t.Kept)
		}
		if most, limited := t.Yearly(); limited {
			_, next := t.Year(max(clock, t.From))
			part.Spent, part.Renews = event.Float(ledger.Account().Used(i, clock)), next.YearsSince(clock)
			if !part.StopLoss {
				part.Yearly = event.Float(most)
			}
		}
		e.Cover = append(e.Cover, part)
	}
}
