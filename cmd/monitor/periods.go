package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/periods"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/report"
)

type periodsFlags struct {
	claimFlags
	model     periods.Model
	request   periods.Request
	inflation string
	loading   float64
	asJSON    bool
}

func newPeriods() *cobra.Command {
	var f periodsFlags
	cmd := &cobra.Command{
		Use:   "periods --claims LAW [--rate N] (--premium C[,C...] | --loading L) --surplus U --periods N",
		Short: "Calculate ruin at reporting dates, with or without inflation",
		Long: "Calculate the chance of ruin when the surplus is checked only at the end of each period.\n" +
			"Rates and premiums are a period's, whatever its length. Laws are written as for calc.",
		Example: `  monitor periods --claims lognormal:meanlog=7,sdlog=1.2 --rate 125 --premium 300000,310000 --surplus 60000 --periods 4
  monitor periods --claims table:values=0/2,weights=0.6/0.4 --premium 1 --surplus 5 --periods 13 --ruin-at-zero
  monitor periods --claims gamma:shape=25,scale=4 --premium 105 --surplus 60 --periods 30 --inflation beta:shape1=2,shape2=3,max=0.1`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.claims, "claims", "", "the `LAW` of one claim with --rate, and of a period's total without it")
	flags.Float64Var(&f.model.Rate, "rate", 0, "expect `N` claims a period")
	command.AmountsFlag(flags, &f.model.Premiums, "premium", "the premium `C` a period, or a list by period whose last goes on for ever")
	flags.Float64Var(&f.loading, "loading", 0, "the premium as a margin `L` over the expected claims kept: 0.1 is 10%")
	flags.Float64Var(&f.model.Surplus, "surplus", 0, "the surplus `U` now, which may be negative")
	flags.IntVar(&f.request.Periods, "periods", 0, "give figures for `N` dates (default one for each premium of a list)")
	flags.BoolVar(&f.model.RuinAtZero, "ruin-at-zero", false, "count a surplus of exactly zero as ruin")
	flags.StringVar(&f.inflation, "inflation", "", "premiums and claims grow by this `RATE-or-LAW` a period: 0.04 is 4%")
	f.addRetention(cmd, "each claim, or without --rate of each period's total")
	flags.Float64Var(&f.request.Target, "target", 0.005, "find the total capital at which the chance of ruin is `P`")
	command.AmountsFlag(flags, &f.request.Deficits, "deficit", "give the chance, given ruin by the last date, of a deficit over `Y`; repeatable")
	flags.BoolVar(&f.asJSON, "json", false, "write JSON instead of a table")
	for _, name := range unsupportedAtDates {
		flags.String(name, "", "")
		flags.Lookup(name).Hidden = true
	}
	return cmd
}

// unsupportedAtDates are the flags of calc's other models, which are known here only to be refused by name.
var unsupportedAtDates = []string{"waits", "interest"}

func (f *periodsFlags) run(cmd *cobra.Command) error {
	if err := f.readModel(cmd.Flags().Changed); err != nil {
		return err
	}
	figures, err := estimators.Periods(f.model, f.request)
	if err != nil {
		return err
	}
	if cmd.Flags().Changed("loading") {
		figures.Model.Loading = f.loading // As typed, without the rounding of a trip through the premium.
	}
	return show(cmd, f.asJSON, figures, report.Periods)
}

func (f *periodsFlags) check(given func(flag string) bool) error {
	for _, name := range unsupportedAtDates {
		if given(name) {
			return fmt.Errorf("--%s is not supported with reporting dates; leave it out, or use calc --%[1]s", name)
		}
	}
	for _, name := range []string{"claims", "surplus"} {
		if !given(name) {
			return command.Usagef("--%s is missing", name)
		}
	}
	switch {
	case given("premium") == given("loading"):
		return command.Usagef("give either --premium or --loading")
	case !given("periods") && len(f.model.Premiums) < 2:
		return command.Usagef("--periods is missing")
	case given("rate") && !(f.model.Rate > 0):
		return fmt.Errorf("--rate: it must be above zero, not %v; leave it out if --claims is the law of a period's total", f.model.Rate)
	case f.request.Target == 0:
		return errors.New("--target: it must be a chance above 0, such as 0.005 for 0.5%")
	}
	return nil
}

func (f *periodsFlags) readModel(given func(flag string) bool) (err error) {
	if err = f.check(given); err != nil {
		return err
	}
	if !given("periods") {
		f.request.Periods = len(f.model.Premiums)
	}
	if f.model.Claims, err = f.kept(given); err != nil {
		return err
	}
	if given("loading") {
		claims := 1.0
		if given("rate") {
			claims = f.model.Rate
		}
		premium, err := model.PremiumFor(f.model.Claims, claims, f.loading)
		if err != nil {
			return fmt.Errorf("--loading: %w", err)
		}
		f.model.Premiums = []float64{premium}
	}
	if strings.Contains(f.inflation, ":") {
		if f.model.InflationLaw, err = law.Parse(f.inflation, eventfile.ReadAmounts); err != nil {
			return fmt.Errorf("--inflation: %w", err)
		}
	} else if given("inflation") {
		if f.model.Inflation, err = strconv.ParseFloat(f.inflation, 64); err != nil {
			return fmt.Errorf("--inflation: %.40q is neither a rate, such as 0.04 for 4%%, nor a law, such as beta:shape1=2,shape2=3,max=0.1", f.inflation)
		}
	}
	return nil
}
