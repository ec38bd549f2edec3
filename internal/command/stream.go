package command

import (
	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/stream"
)

// NamespaceFlag adds --namespace.
func NamespaceFlag(cmd *cobra.Command, namespace *stream.Namespace) {
	cmd.Flags().Var(namespace, "namespace", "`name` that keeps installations on one NATS apart")
}

// RebindFlag adds --rebind.
func RebindFlag(cmd *cobra.Command, id *string) {
	cmd.Flags().StringVar(id, "rebind", "", "take the stream from the installation with this `id`")
}
