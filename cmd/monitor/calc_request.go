package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// requestFlags are the flags of calc that say which figures to give.
type requestFlags struct {
	request          estimators.Request
	horizons         []string
	band, longerThan string
}

func (f *requestFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.horizons, "horizon", nil, "a horizon `T` in years or with a unit, such as 90d; repeatable (default 3mo, 1y and 5y)")
	flags.Float64Var(&f.request.Target, "target", 0, "find the total capital, or the premium a year, at which the chance of ruin is `P`: 0.005 is 0.5%")
	flags.IntVar(&f.request.ByClaim, "by-claim", 0, "give the chance of ruin at or before the `N`-th claim")
	flags.StringVar(&f.band, "band", "", "give the time, costs and crossings for a surplus in `A:B`, such as --band=-50:-10; leave one side out for an open band")
	flags.StringVar(&f.longerThan, "longer-than", "", "give the chance that all the time below zero exceeds `T`")
	flags.Float64SliceVar(&f.request.Deficits, "deficit", nil, "give the chance, given ruin, of a deficit over `Y`; repeatable (default once and three times its mean)")
	flags.Lookup("deficit").DefValue = ""
	flags.Float64Var(&f.request.SurplusBefore, "surplus-before", 0, "make those chances joint with a surplus over `X` just before ruin")
}

func (f *requestFlags) parse(given func(flag string) bool) (estimators.Request, error) {
	request := f.request
	for _, text := range f.horizons {
		horizon, err := years.Parse(text)
		if err != nil {
			return request, fmt.Errorf("--horizon: %w", err)
		}
		request.Horizons = append(request.Horizons, horizon)
	}
	if len(f.horizons) == 0 {
		request.Horizons = estimators.DefaultHorizons()
	}
	if given("target") && request.Target == 0 {
		return request, errors.New("--target: it must be a chance above 0, such as 0.005 for 0.5%")
	}
	if given("by-claim") && request.ByClaim < 1 {
		return request, fmt.Errorf("--by-claim: it must be a count of claims from 1 up, not %d", request.ByClaim)
	}
	var err error
	if given("longer-than") {
		if request.LongerThan, err = years.Parse(f.longerThan); err != nil {
			return request, fmt.Errorf("--longer-than: %w", err)
		}
		if request.LongerThan == 0 {
			return request, errors.New("--longer-than: it must be above zero; the chance of any time below zero is that of ruin")
		}
	}
	if given("band") {
		request.Band, err = parseBand(f.band)
	}
	return request, err
}

func parseBand(text string) (*estimators.Band, error) {
	edges := [2]float64{math.Inf(-1), math.Inf(1)}
	low, high, ok := strings.Cut(text, ":")
	for i, edge := range []string{low, high} {
		if edge != "" {
			value, err := strconv.ParseFloat(edge, 64)
			edges[i], ok = value, ok && err == nil
		}
	}
	if !ok {
		return nil, fmt.Errorf("--band: %.60q is not a band; write it like --band=-50:-10, or --band=:0 or --band=100: for an open one", text)
	}
	return &estimators.Band{Low: edges[0], High: edges[1]}, nil
}
