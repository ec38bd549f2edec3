package main

import (
	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/report"
)

type fitFlags struct {
	file         eventfile.Options
	above, limit float64
	asJSON       bool
}

func newFit() *cobra.Command {
	var f fitFlags
	cmd := &cobra.Command{
		Use:   "fit FILE",
		Short: "Fit every family of claim laws to a file, and rank them",
		Long: "Fit every family of claim laws to a file's claims by maximum likelihood, rank them,\n" +
			"and show the law that a live assessment would choose. A FILE of - is standard input.",
		Example: `  monitor fit claims.csv
  monitor fit claims.csv --above 1000000 --limit 50000000 --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Float64Var(&f.above, "above", 0, "claims are recorded only from the amount `X` up")
	flags.Float64Var(&f.limit, "limit", 0, "the book pays at most `X` a claim, so larger amounts are censored")
	command.TableFlags(cmd, &f.file)
	flags.BoolVar(&f.asJSON, "json", false, "write JSON instead of a table")
	return cmd
}

func (f *fitFlags) run(cmd *cobra.Command, path string) error {
	totals, summary, err := eventfile.ReadClaims(path, f.file)
	if err != nil {
		return err
	}
	cmd.PrintErrln(summary)
	ranking, err := estimators.Rank(totals, f.above, f.limit)
	if err != nil {
		return err
	}
	return show(cmd, f.asJSON, ranking, report.Fit)
}
