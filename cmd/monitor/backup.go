package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/local"
)

func newBackup() *cobra.Command {
	return onPrivatePostgres(local.Backup, "Wrote %[2]s.\n", &cobra.Command{
		Use:   "backup FILE",
		Short: "Write the private Postgres to a new file",
		Long: "Write the private Postgres to a new file in pg_dump's custom format, whether or not its monitor is running.\n" +
			"For an outside Postgres, use pg_dump itself.",
		Example: "  monitor backup monday.dump --data ./ruinwatch-data",
	})
}

func newRestore() *cobra.Command {
	return onPrivatePostgres(local.Restore, "Restored. Check it with: monitor verify --data %[1]s\n", &cobra.Command{
		Use:   "restore FILE",
		Short: "Make a new private Postgres from a backup",
		Long: "Make a new private Postgres from a file that 'monitor backup' or 'pg_dump --format=custom' wrote.\n" +
			"It refuses a folder that already holds a database. No monitor starts on a folder whose restore did not finish.\n" +
			"For an outside Postgres, use pg_restore itself.",
		Example: "  monitor restore monday.dump --data ./restored-data",
	})
}

// onPrivatePostgres completes a command that works on a folder and a file. Done is a format of those two.
func onPrivatePostgres(do func(ctx context.Context, dataDir, path string) error, done string, cmd *cobra.Command) *cobra.Command {
	dataDir := cmd.Flags().String("data", defaultDataDir, "`folder` of the private Postgres")
	command.ReadEnvironment(cmd)
	cmd.Args = cobra.ExactArgs(1)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := do(cmd.Context(), *dataDir, args[0]); err != nil {
			return err
		}
		cmd.PrintErrf(done, *dataDir, args[0])
		return nil
	}
	return cmd
}
