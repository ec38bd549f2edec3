package command

import "github.com/spf13/cobra"

func init() { cobra.EnableCommandSorting = false }

// Group adds commands that the help lists under one title, in the order given.
func Group(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
	for _, cmd := range commands {
		cmd.GroupID = title
	}
	root.AddCommand(commands...)
}
