// Ingest moves events from NATS into the ledger's log, and publishes files of events.
package main

import (
	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/command"
)

func main() { command.Main(newRoot()) }

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "ingest",
		Short: "Publish events, and move them from NATS into Postgres",
		Long: `Publish events, and move them from NATS into Postgres.

'ingest send' gives a file's events to a running 'monitor serve'. 'ingest upload' also takes a revised
file, and can be undone. You need 'ingest serve' only when the monitor uses both an outside NATS
and an outside Postgres.`,
		Example: `  ingest send claims.csv --portfolio motor --surplus 2000000 --premium 6000000
  ingest upload february.xlsx --portfolio motor --replace --as-of 2026-02-28
  ingest serve --nats nats://127.0.0.1:4222 --postgres postgres://ruinwatch@127.0.0.1/ruinwatch`,
	}
	root.AddCommand(newSend(), newUpload(), newUndo(), newArchive(), newUnarchive(), newServe())
	return root
}
