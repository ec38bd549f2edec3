// Monitor assesses portfolios, raises alerts and serves the dashboard and the
// API. It is also the calculator.
package main

import (
	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/command"
)

func main() { command.Main(newRoot()) }

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "monitor",
		Short: "Watch the solvency of insurance portfolios, or calculate ruin figures",
		Example: `  monitor demo
  monitor serve --data ./ruinwatch-data --config settings.yaml
  monitor calc --claims gamma:shape=2,scale=5 --rate 20 --loading 0.15 --surplus 30`,
	}
	root.AddCommand(newDemo(), newServe(), newCheck(), newExport(), newCalc(), newPeriods(), newAggregate(), newFit(), newBacktest())
	return root
}
