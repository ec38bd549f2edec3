package main

import (
	"fmt"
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
	claimFlags
	policies         string
	file             eventfile.Options
	rate, dispersion float64
	quantiles        []float64
	asJSON           bool
}

func newAggregate() *cobra.Command {
	var f aggregateFlags
	cmd := &cobra.Command{
		Use:   "aggregate (--claims LAW --rate N | --policies FILE)",
		Short: "Calculate the mean, variance and quantiles of a year's total claims",
		Long: "Calculate the mean, variance, quantiles and tail means of a year's total claims.\n\n" +
			"A table of policies is a CSV or xlsx file with the columns probability, either amount or claims (a law,\n" +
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
	command.FormatFlags(cmd, &f.file)
	f.addRetention(cmd, "each claim")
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
	calculate := f.collective
	if given("policies") {
		calculate = f.individual
	}
	figures, err := calculate(cmd)
	if err != nil {
		return err
	}
	return show(cmd, f.asJSON, figures, report.Aggregate)
}

func (f *aggregateFlags) collective(cmd *cobra.Command) (*estimators.AggregateFigures, error) {
	claims, err := f.kept(cmd.Flags().Changed)
	if err != nil {
		return nil, err
	}
	return estimators.AggregateCollective(claims, f.rate, f.dispersion, f.quantiles)
}

func (f *aggregateFlags) individual(cmd *cobra.Command) (*estimators.AggregateFigures, error) {
	if err := f.checkRetention(cmd.Flags().Changed); err != nil {
		return nil, err
	}
	policies, summary, err := eventfile.ReadPolicies(f.policies, f.file)
	if err != nil {
		return nil, err
	}
	cmd.PrintErrln(summary)
	if err := compound.Retain(policies, f.limit, f.share); err != nil {
		return nil, fmt.Errorf("--limit and --share: %w", err)
	}
	return estimators.AggregateIndividual(policies, f.quantiles)
}
