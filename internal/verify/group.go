package verify

import (
	"context"
	"maps"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// movements checks that a member has handed each of its groups exactly its true surplus, and nothing to any other.
func (v *verification) movements(ctx context.Context, ledger *surplus.Ledger) error {
	if v.audit.Ledger.Generation != v.audit.Generation {
		return nil
	}
	sums, err := v.audit.HandedOver(ctx)
	for _, group := range v.settings.Groups {
		if !sums[group].Equal(ledger.Surplus()) {
			v.differ(Ledger, "the group %s counts %s for it, but the log gives %s", group, sums[group], ledger.Surplus())
		}
		delete(sums, group)
	}
	for _, group := range slices.Sorted(maps.Keys(sums)) {
		v.differ(Ledger, "the group %s counts it, though it is no member", group)
	}
	return err
}
