package verify

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// estimate compares the tally and the inputs of the current assessment. It is given the true ledger at the ledger's version.
func (v *verification) estimate(ctx context.Context, ledger *surplus.Ledger) (err error) {
	a, options := v.audit, &v.settings.Options
	if a.Tally.Version <= 0 || a.Tally.Generation != a.Generation {
		v.Unchecked = append(v.Unchecked, Tally, Assessment)
		return nil
	}
	events := v.Events
	if a.Tally.Version != a.Ledger.Version {
		counted, err := a.Count(ctx, a.Tally.Version)
		if err != nil {
			return err
		}
		events = counted.Events
		if ledger, err = v.ledgerAt(ctx, event.Forever); err != nil {
			return err
		}
	}
	tally := experience.NewTally(options.Above, options.Limit)
	if err := tally.Slide(ctx, v.settings.Windows.Frame(ledger), lookback{v}); err != nil {
		return err
	}
	if stored, err := experience.Decode(a.Tally.State); err == nil {
		tally.Stragglers = stored.Stragglers // The log does not say how its events were batched.
	}
	if how := contrastTally(a.Tally.State, tally); how != "" {
		v.differ(Tally, "%s", how)
	}
	if ledger.Clock == 0 || a.Failure != "" {
		return nil
	}
	known, err := tally.Experience(ctx, ledger, events, options.Renewal, lookback{v})
	if err == nil {
		v.assessment(&known)
	}
	return err
}

// lookback reads the tally's version of the log through the audit's own queries.
type lookback struct{ *verification }

func (l lookback) Claims(ctx context.Context, after, upTo event.Instant, visit func(history.Claim)) error {
	return l.audit.Claims(ctx, l.audit.Tally.Version, after, upTo, visit)
}

func (l lookback) LedgerAt(ctx context.Context, at event.Instant) (*surplus.Ledger, error) {
	then, err := l.ledgerAt(ctx, at)
	then.Apply(&surplus.Step{Event: event.Event{Type: event.Tick, Time: at}})
	return then, err
}

// ledgerAt folds the tally's version of the log up to an instant.
func (v *verification) ledgerAt(ctx context.Context, upTo event.Instant) (*surplus.Ledger, error) {
	ledger := &surplus.Ledger{}
	ledger.Reinsure(v.settings.Reinsurance)
	return ledger, v.audit.Walk(ctx, v.audit.Tally.Version, upTo, func(step *surplus.Step) { ledger.Apply(step) }, nil)
}

func contrastTally(state []byte, want *experience.Tally) string {
	stored, err := experience.Decode(state)
	if err != nil {
		return "it cannot be read"
	}
	how := cmp.Or(contrast("the count of claims", stored.Sizes.Count(), want.Sizes.Count()), contrast("tally", stored, want))
	storedSizes, _ := stored.Sizes.MarshalBinary() // It never fails.
	if wantedSizes, _ := want.Sizes.MarshalBinary(); how == "" && !bytes.Equal(storedSizes, wantedSizes) {
		return "the sizes of the claims are not those in the log"
	}
	if wanted, _ := want.Encode(); how == "" && !bytes.Equal(state, wanted) {
		return "the claims by day, or their triangles, are not those in the log"
	}
	return how
}

// assessment compares what the assessment was made from. Its figures are not worked out again, as a later release may refine them.
func (v *verification) assessment(want *experience.Experience) {
	var inputs experience.Experience
	var stored estimators.Assessment
	if json.Unmarshal(v.audit.Experience, &inputs) != nil || json.Unmarshal(v.audit.Assessment, &stored) != nil {
		v.differ(Assessment, "it is gone, or cannot be read")
	} else if how := cmp.Or(
		contrast("inputs", &inputs, want), contrast("as_of", stored.AsOf, want.AsOf), contrast("events", stored.Events, want.Events),
		contrast("model.surplus", stored.Model.Surplus, want.Surplus),
	); how != "" {
		v.differ(Assessment, "%s", how)
	}
}
