package main

import (
	"bufio"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

func newExport() *cobra.Command {
	var database databaseFlags
	var flagged []string
	cmd := &cobra.Command{
		Use:   "export [PORTFOLIO...]",
		Short: "Write stored events as JSON Lines",
		Long: "Write every stored event of the named portfolios, or of all, to standard output as JSON Lines.\n" +
			"'monitor backtest' and 'ingest send' read it back with nothing lost.",
		Example: `  monitor export fire >fire.jsonl
  monitor export --postgres postgres://ruinwatch@127.0.0.1/ruinwatch | gzip >all.jsonl.gz`,
		RunE: func(cmd *cobra.Command, names []string) error {
			names = append(names, flagged...)
			for _, name := range names {
				if err := event.CheckPortfolio(name); err != nil {
					return err
				}
			}
			return database.with(cmd, func(store *postgres.Store) error { return export(cmd, store, names) })
		},
	}
	database.add(cmd)
	cmd.Flags().StringSliceVar(&flagged, "portfolio", nil, "a portfolio's `name`, in place of the argument")
	return cmd
}

func export(cmd *cobra.Command, store *postgres.Store, names []string) (err error) {
	if len(names) == 0 {
		if names, err = store.Names(cmd.Context()); err != nil {
			return err
		}
	}
	out, count := bufio.NewWriterSize(cmd.OutOrStdout(), 1<<16), 0
	for _, name := range names {
		err := store.Export(cmd.Context(), name, func(e *event.Event) error {
			count++
			_, err := out.Write(append(e.AppendJSON(out.AvailableBuffer()), '\n'))
			return err
		})
		if err != nil {
			return err
		}
	}
	if err := out.Flush(); err != nil {
		return err
	}
	cmd.PrintErrf("Exported %d events.\n", count)
	return nil
}
