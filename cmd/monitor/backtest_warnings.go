package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/backtest"
)

// mostWarnings is how many of one kind are printed.
const mostWarnings = 5

// warnOfBacktest says on standard error what a reader must know before the results.
func warnOfBacktest(cmd *cobra.Command, c *backtest.Comparison, asJSON bool) {
	var rejects, lacks, failures []string
	for _, r := range c.Rejects {
		rejects = append(rejects, fmt.Sprintf("an event of %s is rejected: %s", r.Portfolio, r.Reason))
	}
	for _, p := range c.Runs[0].Portfolios {
		for _, member := range p.Members {
			if !slices.ContainsFunc(c.Runs[0].Portfolios, func(other *backtest.Portfolio) bool { return other.Portfolio == member }) {
				lacks = append(lacks, fmt.Sprintf("the member %s has no events, so the group %s is without it; check its name", member, p.Portfolio))
			}
		}
		switch {
		case p.Clock == 0:
			lacks = append(lacks, fmt.Sprintf("every event of %s is a void or is voided, so there is nothing to assess", p.Portfolio))
		case !asJSON: // The summary opens with the rest.
		case p.Groups != nil: // Its group may hold them.
		case !p.HasCapital && !p.HasPremium:
			lacks = append(lacks, p.Portfolio+" has no capital and no premium, so its first claim ruins it; "+
				"give the opening capital with --surplus and the premium a year with --premium")
		case !p.HasCapital:
			lacks = append(lacks, p.Portfolio+" has no capital, so it starts from zero; give the opening capital with --surplus")
		case !p.HasPremium:
			lacks = append(lacks, p.Portfolio+" has no premium, so nothing makes up for its claims; give the premium a year with --premium")
		}
	}
	for _, run := range c.Runs {
		for _, p := range run.Portfolios {
			for _, failure := range p.Failures {
				failures = append(failures, fmt.Sprintf("the assessment of %s at %s under %s failed: %s", p.Portfolio, failure.AsOf, run.Name, failure.Reason))
			}
		}
	}
	warn := func(warnings []string, count int) {
		for _, warning := range warnings[:min(len(warnings), mostWarnings)] {
			cmd.PrintErrf("Warning: %s.\n", warning)
		}
		if count > mostWarnings {
			cmd.PrintErrf("Warning: there are %d more like these.\n", count-mostWarnings)
		}
	}
	warn(rejects, c.Rejected)
	warn(lacks, len(lacks))
	warn(failures, len(failures))
}
