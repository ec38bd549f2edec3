package command

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func init() { cobra.EnableCommandSorting = false }

// Group adds commands that the help lists under one title, in the order given.
func Group(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
	for _, cmd := range commands {
		cmd.GroupID = title
	}
	root.AddCommand(commands...)
}

// tidyHelp lists flags as they were added, which keeps related ones together, and a switch without its "[=true|false]".
func tidyHelp(root *cobra.Command) {
	for _, sub := range root.Commands() {
		sub.Flags().SortFlags = false
	}
	usage := root.UsageFunc()
	root.SetUsageFunc(func(cmd *cobra.Command) error {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if flag.Value.Type() == "bool" {
				flag.Value = struct{ pflag.Value }{flag.Value} // This hides the method that pflag prints it for.
			}
		})
		return usage(cmd)
	})
}
