package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/report"
)

type calcFlags struct {
	claimFlags
	input            estimators.CalcInput
	model            model.Model
	waits            string
	loading          float64
	request          engine.Request
	horizons         []string
	band, longerThan string
	reinstatements   int
	stopLoss         string
	asJSON           bool
}

func newCalc() *cobra.Command {
	var f calcFlags
	cmd := &cobra.Command{
		Use:   "calc --claims LAW (--rate N | --waits LAW) (--premium C | --loading L) --surplus U",
		Short: "Calculate ruin figures for a model typed in",
		Long: "Calculate the chance of ruin, the time below zero and the recovery cost of a model.\n\n" +
			"A law is written like one of these:\n  " + strings.Join(law.Examples(), "\n  "),
		Example: `  monitor calc --claims gamma:shape=2,scale=5 --rate 20 --loading 0.15 --surplus 30
  monitor calc --claims lognormal:meanlog=7,sdlog=1.5 --rate 500 --loading 0.1 --surplus 230000 --limit 50000 --target 0.005
  monitor calc --claims pareto:shape=1.8,scale=2000 --rate 40 --premium 105000 --surplus 110000 --layer 150000xs25000
  monitor calc --claims empirical:file=claims.csv --rate 197 --premium 7e8 --surplus 1.5e8 --horizon 90d --json
  monitor calc --claims exponential:mean=1 --waits gamma:shape=2,scale=0.5 --premium 1.2 --surplus 5 --by-claim 10
  monitor calc --claims exponential:mean=1 --rate 100 --premium 110 --surplus 10 --interest 0.05`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.claims, "claims", "", "the `LAW` of one claim's size")
	flags.Float64Var(&f.model.Rate, "rate", 0, "expect `N` claims a year, in a Poisson stream")
	flags.StringVar(&f.waits, "waits", "", "the `LAW` of the years between claims, in place of --rate")
	flags.Float64Var(&f.model.Premium, "premium", 0, "the premium `C` a year, net of the price of any cover")
	flags.Float64Var(&f.loading, "loading", 0, "the premium as a margin `L` over the expected claims kept: 0.1 is 10%")
	flags.Float64Var(&f.model.Surplus, "surplus", 0, "the surplus `U` now, which may be negative")
	for _, p := range f.input.Parameters() {
		flags.Float64Var(p.Value, strings.ReplaceAll(p.Name, "_", "-"), 0, p.Usage)
	}
	f.addRetention(cmd, "each claim")
	flags.StringArrayVar(&f.input.Layers, "layer", nil, "a layer `COVERxsEXCESS` on each claim, after the limit and before the share; repeatable")
	flags.IntVar(&f.reinstatements, "reinstatements", 0, "each layer has `N` free reinstatements a year (default unlimited)")
	flags.StringVar(&f.stopLoss, "stop-loss", "", "a stop loss `COVERxsEXCESS` on all that is kept in a year")
	flags.StringArrayVar(&f.horizons, "horizon", nil, "a horizon `T` in years or with a unit, such as 90d; repeatable (default 3mo, 1y and 5y)")
	flags.Float64Var(&f.request.Target, "target", 0, "find the total capital, or the premium a year, at which the chance of ruin is `P`: 0.005 is 0.5%")
	flags.IntVar(&f.request.ByClaim, "by-claim", 0, "give the chance of ruin at or before the `N`-th claim")
	flags.StringVar(&f.band, "band", "", "give the time, costs and crossings for a surplus in `A:B`, such as --band=-50:-10; leave one side out for an open band")
	flags.StringVar(&f.longerThan, "longer-than", "", "give the chance that all the time below zero exceeds `T`")
	command.AmountsFlag(flags, &f.request.Deficits, "deficit", "give the chance, given ruin, of a deficit over `Y`; repeatable (default once and three times its mean)")
	flags.Float64Var(&f.request.SurplusBefore, "surplus-before", 0, "make those chances joint with a surplus over `X` just before ruin")
	flags.BoolVar(&f.asJSON, "json", false, "write JSON instead of a table")
	return cmd
}

func (f *calcFlags) run(cmd *cobra.Command) error {
	given := cmd.Flags().Changed
	input := &f.input
	input.Claims, input.Retention = ifGiven(given("claims"), f.claims), f.retention(given)
	input.Rate, input.Waits = ifGiven(given("rate"), f.model.Rate), ifGiven(given("waits"), f.waits)
	input.Premium, input.Loading = ifGiven(given("premium"), f.model.Premium), ifGiven(given("loading"), f.loading)
	input.Surplus, input.Target = ifGiven(given("surplus"), f.model.Surplus), ifGiven(given("target"), f.request.Target)
	input.ByClaim, input.Band = ifGiven(given("by-claim"), f.request.ByClaim), ifGiven(given("band"), f.band)
	input.LongerThan = ifGiven(given("longer-than"), estimators.Duration(f.longerThan))
	input.Reinstatements, input.StopLoss = ifGiven(given("reinstatements"), f.reinstatements), ifGiven(given("stop-loss"), f.stopLoss)
	input.Deficits, input.SurplusBefore = f.request.Deficits, f.request.SurplusBefore
	for _, horizon := range f.horizons {
		input.Horizons = append(input.Horizons, estimators.Duration(horizon))
	}
	assessment, err := input.Calc(commandLine)
	if mistake, ok := errors.AsType[*estimators.FieldError](err); ok && mistake.Usage {
		return command.Usagef("%v", err)
	}
	if err != nil {
		return err
	}
	return show(cmd, f.asJSON, assessment, report.Assessment)
}
