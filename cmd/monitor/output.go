package main

import (
	"encoding/json"
	"io"

	"github.com/spf13/cobra"
)

// show writes a command's result as JSON, or else as a table.
func show[T any](cmd *cobra.Command, asJSON bool, result T, table func(io.Writer, T) error) error {
	if !asJSON {
		return table(cmd.OutOrStdout(), result)
	}
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}
