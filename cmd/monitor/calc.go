package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/report"
)

type calcFlags struct {
	claimFlags
	model   estimators.Model
	waits   string
	loading float64
	figures requestFlags
	asJSON  bool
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
	flags.Float64Var(&f.model.Premium, "premium", 0, "the premium `C` a year")
	flags.Float64Var(&f.loading, "loading", 0, "the premium as a margin `L` over the expected claims kept: 0.1 is 10%")
	flags.Float64Var(&f.model.Surplus, "surplus", 0, "the surplus `U` now, which may be negative")
	flags.Float64Var(&f.model.Interest, "interest", 0, "the surplus earns the force of interest `D` a year: 0.03 is 3%")
	f.addRetention(cmd, "each claim")
	f.figures.add(cmd)
	flags.BoolVar(&f.asJSON, "json", false, "write JSON instead of a table")
	return cmd
}

func (f *calcFlags) run(cmd *cobra.Command) error {
	given := cmd.Flags().Changed
	for _, name := range []string{"claims", "surplus"} {
		if !given(name) {
			return command.Usagef("--%s is missing", name)
		}
	}
	switch {
	case given("rate") && given("waits"):
		return command.Usagef("give either --rate or --waits: the waits set the rate")
	case !given("rate") && !given("waits"):
		return command.Usagef("--rate is missing; give it, or --waits")
	}
	if given("premium") == given("loading") {
		return command.Usagef("give either --premium or --loading")
	}

	var err error
	if f.model.Claims, err = f.kept(given); err != nil {
		return err
	}
	if given("waits") {
		if f.model.Waits, err = law.Parse(f.waits, eventfile.ReadAmounts); err == nil {
			f.model.Rate, err = estimators.RateOf(f.model.Waits)
		}
		if err != nil {
			return fmt.Errorf("--waits: %w", err)
		}
	}
	if given("loading") {
		if f.model.Premium, err = estimators.PremiumFor(f.model.Claims, f.model.Rate, f.loading); err != nil {
			return fmt.Errorf("--loading: %w", err)
		}
	}
	request, err := f.figures.parse(given)
	if err != nil {
		return err
	}
	assessment, err := estimators.Calc(f.model, request)
	if unsupported, ok := errors.AsType[*estimators.UnsupportedError](err); ok {
		return fmt.Errorf("--%w; leave out --%s, or %s", err, unsupported.Option, f.departures())
	}
	if err != nil {
		return err
	}
	if given("loading") {
		assessment.Model.Loading = &f.loading // As typed, without the rounding of a trip through the premium.
	}
	return show(cmd, f.asJSON, assessment, report.Assessment)
}

// departures names the flags that set the model apart from the classical one.
func (f *calcFlags) departures() string {
	var names []string
	if f.model.Waits != nil {
		names = append(names, "--waits")
	}
	if f.model.Interest > 0 {
		names = append(names, "--interest")
	}
	return strings.Join(names, " and ")
}
