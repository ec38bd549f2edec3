package verify

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

const reinsured = testSettings + `
  - {name: cover, measure: reinsurance.cover_left, below: 1}
portfolios:
  p:
    reinsurance:
      - {layer: 30xs60, reinstatements: 40, price: 500}
      - {layer: 100xs90}
      - {layer: 900xs500, per: catastrophe, reinstatements: 1}
      - {share: 0.7, commission: 0.25}
      - {stop_loss: 3000xs6000, price: 100}
`

// plainSum works out those treaties from the claims as they stand in the end, a year at a time.
func plainSum(log []event.Event) (gross, ceded decimal.Decimal) {
	type claim struct {
		total           decimal.Decimal
		first, occurred event.Instant
		codes           []string
	}
	claims := map[string]claim{}
	for _, s := range surplus.Steps(log) {
		if s.Type == event.Claim {
			c := claims[cmp.Or(s.Ref, s.ID)]
			if c.total, c.first = c.total.Add(s.Amount), cmp.Or(c.first, s.Time); s.Occurred != 0 && (c.occurred == 0 || s.Occurred < c.occurred) {
				c.occurred = s.Occurred
			}
			if s.Catastrophe != "" {
				c.codes = append(c.codes, s.Catastrophe)
			}
			claims[cmp.Or(s.Ref, s.ID)] = c
		}
	}
	band := func(loss decimal.Decimal, cover, excess int64) decimal.Decimal {
		return decimal.Min(loss, decimal.NewFromInt(excess+cover)).Sub(decimal.Min(loss, decimal.NewFromInt(excess)))
	}
	storms, stormsBefore := map[string]decimal.Decimal{}, decimal.Zero
	for year := 2014; year <= 2018; year++ {
		var all, low, high, stormsNow decimal.Decimal
		for id, c := range claims {
			if cmp.Or(c.occurred, c.first).Time().Year() != year {
				continue
			} else if c.codes != nil {
				id = slices.Min(c.codes)
			}
			all, low, high = all.Add(c.total), low.Add(band(c.total, 30, 60)), high.Add(band(c.total, 100, 90))
			storms[id] = storms[id].Add(c.total).Sub(band(c.total, 130, 60))
		}
		for _, loss := range storms {
			stormsNow = stormsNow.Add(band(loss, 900, 500))
		}
		kept := all.Sub(decimal.Min(low, decimal.NewFromInt(41*30))).Sub(high).Sub(decimal.Min(stormsNow.Sub(stormsBefore), decimal.NewFromInt(1800)))
		kept = kept.Mul(decimal.New(7, -1))
		gross, ceded, stormsBefore = gross.Add(all), ceded.Add(all).Sub(kept).Add(band(kept, 3000, 6000)), stormsNow
	}
	return gross, ceded
}

func (r *rig) settle(settings string) postgres.Portfolio {
	r.t.Helper()
	require.NoError(r.t, r.store.PublishSettings(r.t.Context(), []byte(settings)))
	r.assessed("p")
	assert.Empty(r.t, r.verify("p").Differences)
	p, err := r.store.Portfolio(r.t.Context(), "p")
	require.NoError(r.t, err)
	return p
}

func TestGrossIsNetPlusCededInAnyOrderAndAfterAChangeOfProgramme(t *testing.T) {
	for seed := range uint64(2) {
		r, random := newRig(t), rand.New(rand.NewPCG(seed, 14))
		log := events.Random(random, "p", 1500)
		require.NoError(t, r.store.PublishSettings(t.Context(), []byte(reinsured)))
		for batch := range slices.Chunk(events.Scrambled(random, log), 250) {
			r.append(batch...)
			r.work()
		}
		// Revisions that join the open instant, each with a lesser id than the one before.
		clock := r.settle(reinsured).Clock
		for _, id := range []string{"c", "b", "a"} {
			log = append(log, event.Event{Portfolio: "p", ID: id, Type: event.Claim, Time: clock, Ref: "last", Amount: decimal.NewFromInt(55)})
			r.append(log[len(log)-1])
			r.work()
		}

		net := r.settle(reinsured)
		claims, ceded := plainSum(log)
		s := net.Reinsurance
		assert.Equal(t, claims.String(), s.GrossClaims.String())
		assert.Equal(t, ceded.String(), s.Recovered.String())
		assert.Equal(t, s.GrossSurplus.Add(ceded).Sub(s.Price).String(), net.Surplus.String())
		assert.Contains(t, r.alerts("p")[0], "cover")
		path, err := r.store.Path(t.Context(), "p", 0, event.Forever, 10_000)
		require.NoError(t, err)
		assert.InDelta(t, event.Float(net.Surplus), path.Points[len(path.Points)-1].Surplus, 1e-6)

		require.NoError(t, r.store.PublishSettings(t.Context(), []byte(testSettings)))
		assert.Empty(t, r.verify("p").Differences, "a ledger that waits for its replay")
		gross := r.settle(testSettings)
		assert.Nil(t, gross.Reinsurance)
		assert.Equal(t, gross.Surplus.String(), s.GrossSurplus.String())
		assert.Equal(t, net.Surplus.String(), r.settle(reinsured).Surplus.String())
	}
}
