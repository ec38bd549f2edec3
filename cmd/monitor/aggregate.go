package main

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/compound"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/report"
)

type aggregateFlags struct {
	claims, policies               string
	rate, dispersion, limit, share float64
	quantiles                      []float64
	asJSON                         bool
}

func newAggregate() *cobra.Command {
	var f aggregateFlags
	cmd := &cobra.Command{
		Use:   "aggregate (--claims LAW --rate N | --policies FILE)",
		Short: "Calculate the mean, variance and quantiles of a year's total claims",
		Long: "Calculate the mean, variance, quantiles and tail means of a year's total claims.\n\n" +
			"A table of policies is a CSV file with the columns probability, either amount or claims (a law,\n" +
			"in double quotes), and optionally count. Each policy claims at most once, whatever the others do.\n\n" +
			"A law is written like one of these:\n  " + strings.Join(law.Examples(), "\n  "),
		Example: `  monitor aggregate --claims lognormal:meanlog=7,sdlog=1.5 --rate 10000 --quantile 0.995
  monitor aggregate --claims pareto:shape=1.8,scale=5000 --rate 200 --dispersion 3 --limit 1e6
  monitor aggregate --policies policies.csv --json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.claims, "claims", "", "the `LAW` of one claim's size")
	flags.Float64Var(&f.rate, "rate", 0, "expect `N` claims a year")
	flags.Float64Var(&f.dispersion, "dispersion", 1, "the variance of the count over its mean, `D`: 1 is Poisson, and more is negative binomial")
	flags.StringVar(&f.policies, "policies", "", "a `FILE` of policies, in place of --claims and --rate")
	flags.Float64Var(&f.limit, "limit", 0, "pay at most `X` of each claim")
	flags.Float64Var(&f.share, "share", 0, "keep the share `A` of each claim, after the limit: 0.6 is 60%")
	flags.Float64SliceVar(&f.quantiles, "quantile", estimators.DefaultQuantiles(), "give the total that holds with chance `P`, and the mean beyond it; repeatable")
	flags.Lookup("quantile").DefValue = strings.Trim(fmt.Sprint(f.quantiles), "[]")
	flags.BoolVar(&f.asJSON, "json", false, "write JSON instead of a table")
	return cmd
}

func (f *aggregateFlags) run(cmd *cobra.Command) error {
	given := cmd.Flags().Changed
	for _, name := range []string{"claims", "rate", "dispersion"} {
		switch {
		case given("policies") && given(name):
			return command.Usagef("--%s does not go with --policies, whose table gives each policy's chance and size of a claim", name)
		case !given("policies") && !given(name) && name != "dispersion":
			return command.Usagef("--%s is missing; give --claims and --rate, or --policies", name)
		}
	}
	switch {
	case given("limit") && !(f.limit > 0 && f.limit <= math.MaxFloat64):
		return fmt.Errorf("--limit: it must be an amount above zero, not %v", f.limit)
	case given("share") && !(f.share > 0 && f.share <= 1):
		return fmt.Errorf("--share: it must be above 0 and at most 1, such as 0.6 for 60%%, not %v", f.share)
	}
	calculate := f.collective
	if given("policies") {
		calculate = f.individual
	}
	figures, err := calculate()
	if err != nil {
		return err
	}
	if !f.asJSON {
		return report.Aggregate(cmd.OutOrStdout(), figures)
	}
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	return encoder.Encode(figures)
}

func (f *aggregateFlags) collective() (*estimators.AggregateFigures, error) {
	claims, err := law.Parse(f.claims, eventfile.ReadAmounts)
	if err != nil {
		return nil, fmt.Errorf("--claims: %w", err)
	}
	if claims, err = law.Retain(claims, f.limit, f.share); err != nil {
		return nil, fmt.Errorf("--limit and --share: %w", err)
	}
	return estimators.AggregateCollective(claims, f.rate, f.dispersion, f.quantiles)
}

func (f *aggregateFlags) individual() (*estimators.AggregateFigures, error) {
	policies, err := eventfile.ReadPolicies(f.policies)
	if err != nil {
		return nil, err
	}
	if err := compound.Retain(policies, f.limit, f.share); err != nil {
		return nil, fmt.Errorf("--limit and --share: %w", err)
	}
	return estimators.AggregateIndividual(policies, f.quantiles)
}
