package main

import (
	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
)

// commandLine is input typed as flags, whose laws may name files.
var commandLine = estimators.Source{Flags: true, ReadFile: eventfile.ReadAmounts}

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

func (f *claimFlags) retention(given func(flag string) bool) estimators.Retention {
	return estimators.Retention{Limit: ifGiven(given("limit"), f.limit), Share: ifGiven(given("share"), f.share)}
}

func (f *claimFlags) checkRetention(given func(flag string) bool) error {
	return f.retention(given).Check(commandLine)
}

// kept is the law of what the book pays of a claim.
func (f *claimFlags) kept(given func(flag string) bool) (law.Law, error) {
	return f.retention(given).Kept(f.claims, commandLine)
}

func ifGiven[T any](given bool, value T) *T {
	if !given {
		return nil
	}
	return &value
}
