package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
)

// claimFlags are a claim law and the part of each claim that the book keeps.
type claimFlags struct {
	claims       string
	limit, share float64
}

// addRetention adds --limit and --share. Each command words --claims itself.
func (f *claimFlags) addRetention(cmd *cobra.Command, limitOf string) {
	cmd.Flags().Float64Var(&f.limit, "limit", 0, "pay at most `X` of "+limitOf)
	cmd.Flags().Float64Var(&f.share, "share", 0, "keep the share `A` of each claim, after the limit: 0.6 is 60%")
}

func (f *claimFlags) checkRetention(given func(flag string) bool) error {
	switch {
	case given("limit") && !(f.limit > 0 && f.limit <= math.MaxFloat64):
		return fmt.Errorf("--limit: it must be an amount above zero, not %v", f.limit)
	case given("share") && !(f.share > 0 && f.share <= 1):
		return fmt.Errorf("--share: it must be above 0 and at most 1, such as 0.6 for 60%%, not %v", f.share)
	}
	return nil
}

// kept is the law of what the book pays of a claim.
func (f *claimFlags) kept(given func(flag string) bool) (law.Law, error) {
	if err := f.checkRetention(given); err != nil {
		return nil, err
	}
	claims, err := law.Parse(f.claims, eventfile.ReadAmounts)
	if err != nil {
		return nil, fmt.Errorf("--claims: %w", err)
	}
	if claims, err = law.Retain(claims, f.limit, f.share); err != nil {
		return nil, fmt.Errorf("--limit and --share: %w", err)
	}
	return claims, nil
}
