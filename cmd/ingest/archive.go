package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

func newArchive() *cobra.Command {
	return archiving("archive", "Take a portfolio off the lists, and keep its events",
		"%s is archived, and its alerts are retired. 'ingest unarchive %[1]s' brings it back, and so does any new event.\n")
}

func newUnarchive() *cobra.Command {
	return archiving("unarchive", "Bring an archived portfolio back", "%s is listed and watched.\n")
}

func archiving(verb, short, done string) *cobra.Command {
	var monitor api
	cmd := &cobra.Command{
		Use:     verb + " PORTFOLIO",
		Short:   short,
		Example: "  ingest " + verb + " motor",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := event.CheckPortfolio(args[0]); err != nil {
				return err
			}
			if err := monitor.post(cmd.Context(), "portfolios/"+args[0]+"/"+verb, nil, nil, 0, &struct{}{}); err != nil {
				return err
			}
			_, err := fmt.Fprintf(cmd.OutOrStdout(), done, args[0])
			return err
		},
	}
	apiFlags(cmd, &monitor)
	return cmd
}
