package main

import (
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/board"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/settings"
)

func newReport() *cobra.Command {
	var database databaseFlags
	var output string
	period := board.DefaultPeriod
	cmd := &cobra.Command{
		Use:   "report NAME",
		Short: "Write the board's report on a portfolio or a group",
		Long: "Write one self-contained HTML file, of about three printed pages, from what a monitor has stored: the position,\n" +
			"what changed and why, capital by line, reinsurance, reserves, scenarios, alerts, past forecasts and assumptions.",
		Example: `  monitor report company >report.html
  monitor report fire --period 1y --output fire.html --postgres postgres://ruinwatch@127.0.0.1/ruinwatch`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := event.CheckPortfolio(args[0]); err != nil {
				return err
			}
			return database.with(cmd, func(store *postgres.Store) error {
				html, err := boardReport(cmd.Context(), store, args[0], period)
				if err != nil {
					return fmt.Errorf("%s: %w", args[0], err)
				}
				if output == "" || output == "-" {
					_, err = cmd.OutOrStdout().Write(html)
				} else if err = os.WriteFile(output, html, 0o666); err == nil {
					cmd.PrintErrf("Wrote the report to %s.\n", output)
				}
				return err
			})
		},
	}
	database.add(cmd)
	cmd.Flags().StringVar(&output, "output", "", "`file` to write, in place of standard output")
	cmd.Flags().Func("period", "`duration` to look back on, up to the last event (default 3mo)", func(text string) (err error) {
		period, err = board.ParsePeriod(text)
		return err
	})
	return cmd
}

func boardReport(ctx context.Context, store *postgres.Store, name string, period float64) ([]byte, error) {
	_, source, err := store.Settings(ctx, -1)
	if err != nil {
		return nil, err
	}
	inForce, err := settings.Parse(source)
	if err != nil {
		return nil, fmt.Errorf("the stored settings: %w", err)
	}
	report, err := board.Read(ctx, store, inForce, name, period)
	if err != nil {
		return nil, err
	}
	return report.HTML()
}
