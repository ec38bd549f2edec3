// Package verify rebuilds the derived state from the log by a fold of its own, as a check on the workers.
package verify

import (
	"context"
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/settings"
	"github.com/ruinwatch/ruinwatch/internal/worker"
)

// Part is a part of the derived state.
type Part string

// The parts that Verify compares.
const (
	Counts      Part = "counts"
	Ledger      Part = "ledger"
	Checkpoints Part = "checkpoints"
	Alerts      Part = "alerts"
	Tally       Part = "tally"
	Assessment  Part = "assessment"
)

// Difference is one way in which the stored state is not what the log gives.
type Difference struct {
	Part   Part   `json:"part"`
	Detail string `json:"detail"`
}

// Verdict is what Verify found in one portfolio.
type Verdict struct {
	Portfolio string `json:"portfolio"`
	// Version and Events say how much of the log the ledger holds, and so how much was compared.
	Version int64 `json:"version"`
	Events  int64 `json:"events"`
	// Waiting counts the later events. They are no difference: the workers have yet to reach them.
	Waiting int64 `json:"waiting"`
	// Unchecked lists the parts that the workers have yet to make, under the settings in force or after a repair.
	Unchecked   []Part       `json:"unchecked"`
	Differences []Difference `json:"differences"`
}

// A Verifier rebuilds the derived state from the log, and compares it with what is stored. It may run beside the workers.
type Verifier struct {
	Store *postgres.Store
	// inForce is the generation of the settings that the last audit saw.
	inForce    *settings.Settings
	generation int64
}

// verification is the work on one portfolio.
type verification struct {
	Verdict
	audit    *postgres.Audit
	settings settings.Portfolio
}

func (v *verification) differ(part Part, format string, args ...any) {
	v.Differences = append(v.Differences, Difference{part, fmt.Sprintf(format, args...)})
}

// Verify compares each part at the version of the log that it claims to hold. Its memory does not grow with the log.
func (r *Verifier) Verify(ctx context.Context, name string) (*Verdict, error) {
	v := &verification{Verdict: Verdict{Portfolio: name, Unchecked: []Part{}, Differences: []Difference{}}}
	err := r.Store.Audit(ctx, name, func(a *postgres.Audit) error {
		if err := r.follow(ctx, a); err != nil {
			return err
		}
		v.audit, v.settings = a, r.inForce.For(name)
		if err := v.settings.Exempt(func() (bool, error) { return a.HasCapital(ctx) }); err != nil {
			return err
		}
		if err := v.counts(ctx); err != nil {
			return err
		}
		ledger, err := v.ledger(ctx)
		if err != nil {
			return err
		}
		if err := v.movements(ctx, ledger); err != nil || v.settings.Members != nil { // A group has no tally; its members' are checked.
			return err
		}
		return v.estimate(ctx, ledger)
	})
	return &v.Verdict, err
}

func (r *Verifier) follow(ctx context.Context, a *postgres.Audit) error {
	if r.inForce != nil && r.generation == a.Generation {
		return nil
	}
	source, err := a.Settings(ctx)
	if err != nil {
		return err
	}
	parsed, err := settings.Parse(source)
	if err != nil {
		return fmt.Errorf("the stored settings: %w", err)
	}
	r.inForce, r.generation = parsed, a.Generation
	return nil
}

func (v *verification) counts(ctx context.Context) error {
	a := v.audit
	all, err := a.Count(ctx, math.MaxInt64)
	if err != nil {
		return err
	}
	if all != a.Log {
		v.differ(Counts, "%d events in %d versions are on record, but the log has %d in %d", a.Log.Events, a.Log.Version, all.Events, all.Version)
	}
	folded := all
	if a.Ledger.Version < all.Version {
		if folded, err = a.Count(ctx, a.Ledger.Version); err != nil {
			return err
		}
	}
	v.Version, v.Events, v.Waiting = folded.Version, folded.Events, all.Events-folded.Events
	switch {
	case a.Ledger.Version < 0 || a.Tally.Version < 0:
		v.differ(Counts, "a row by which the workers claim the portfolio is gone")
	case a.Ledger.Progress != folded:
		v.differ(Counts, "the ledger claims %d events up to version %d, but the log has %d up to version %d",
			a.Ledger.Events, a.Ledger.Version, folded.Events, folded.Version)
	case a.Tally.Version > a.Ledger.Version:
		v.differ(Counts, "the tally claims version %d, which is past the ledger's %d", a.Tally.Version, a.Ledger.Version)
	case max(a.Ledger.Generation, a.Tally.Generation) > a.Generation:
		v.differ(Counts, "the ledger or the tally claims settings newer than those in force")
	}
	return nil
}

// Repair rebuilds what a verdict of this verifier found to differ: the counts and the ledger at once, by the ledger
// worker's own code, and the tally and the assessment when a monitor next runs. It changes no event.
func (r *Verifier) Repair(ctx context.Context, verdict *Verdict) error {
	name, differs := verdict.Portfolio, map[Part]bool{}
	for _, d := range verdict.Differences {
		differs[d.Part] = true
	}
	if differs[Counts] {
		if err := r.Store.Recount(ctx, name); err != nil {
			return err
		}
	}
	if differs[Counts] || differs[Ledger] || differs[Checkpoints] || differs[Alerts] {
		portfolio := r.inForce.For(name)
		if err := worker.RebuildLedger(ctx, r.Store, r.generation, name, &portfolio); err != nil {
			return err
		}
	}
	return r.Store.Reassess(ctx, name)
}
