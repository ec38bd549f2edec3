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
		Long: `Watch the solvency of insurance portfolios, or calculate ruin figures.

New here? Run 'monitor demo' and open the address that it prints. To watch your own claims,
run 'monitor serve' and give them to it with the other program: 'ingest send'.`,
		Example: `  monitor demo
  monitor serve --data ./ruinwatch-data --config settings.yaml
  monitor backtest claims.xlsx --surplus 2000000 --premium 6000000 --report backtest.html
  monitor calc --claims gamma:shape=2,scale=5 --rate 20 --loading 0.15 --surplus 30`,
	}
	command.Group(root, "Watch portfolios live", newDemo(), newServe(), newCheck(), newTestReceivers(), newReport())
	command.Group(root, "Study a file of claims", newBacktest(), newFit(), newReserve())
	command.Group(root, "Calculate from a model", newCalc(), newPeriods(), newAggregate())
	command.Group(root, "Look after what is stored", newExport(), newVerify(), newBackup(), newRestore())
	return root
}
