package main

import (
	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/backtest"
	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/estimators/reserve"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/report"
)

func newReserve() *cobra.Command {
	var (
		file   eventfile.Options
		grain  string
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "reserve FILE",
		Short: "Estimate what is still to be booked for a file's claims",
		Long: "Give the triangle of a file's claims, the reserve that a live assessment would hold at its last date, and the\n" +
			"chain ladder with Mack's standard error. The file needs a loss date and a report date. A FILE of - is standard input.",
		Example: "  monitor reserve claims.csv --grain 3mo",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			months, err := reserve.ParseGrain(grain)
			if err != nil {
				return command.Usagef("--grain: %v", err)
			}
			events, summary, err := readPacked(cmd, eventfile.Book{Claims: args}, file)
			if err != nil {
				return err
			}
			cmd.PrintErrln(summary)
			study, err := backtest.Reserve(cmd.Context(), events, months)
			if err != nil {
				return err
			}
			return show(cmd, asJSON, study, report.Reserve)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&grain, "grain", "", "the `PERIOD` of the triangle: 1mo, 3mo or 1y (default the finest that gives at most 16)")
	command.TableFlags(cmd, &file)
	flags.BoolVar(&asJSON, "json", false, "write JSON instead of a table")
	return cmd
}
