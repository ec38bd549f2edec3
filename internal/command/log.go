package command

import (
	"log/slog"

	"github.com/spf13/cobra"
)

// Logger writes a service's log to standard error.
func Logger(cmd *cobra.Command) *slog.Logger {
	return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
}
