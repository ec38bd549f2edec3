// Package command gives both programs the same manners: exit statuses, signals,
// flags that read the environment, and the version.
package command

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Exit statuses.
const (
	Done       = 0
	Failed     = 1
	WrongUsage = 2
)

type usageError struct{ error }

// Usagef reports flags that are missing or do not go together.
func Usagef(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

// Main runs a program and exits. The first interrupt asks it to stop; a second one ends it.
func Main(root *cobra.Command) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	os.Exit(Run(ctx, root, os.Args[1:]))
}

// Run runs the command that args name, prints its error and returns the exit status.
// An error from before the command's RunE starts is one of usage.
func Run(ctx context.Context, root *cobra.Command, args []string) int {
	started := false
	for _, sub := range root.Commands() {
		if run := sub.RunE; run != nil {
			sub.RunE = func(cmd *cobra.Command, args []string) error {
				started = true
				return run(cmd, args)
			}
		}
	}
	tidyHelp(root)
	root.Version = Version()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.CompletionOptions.HiddenDefaultCmd = true
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil && len(args) == 0:
		return WrongUsage
	case err == nil:
		return Done
	}
	root.PrintErrf("%s: %v\n", cmd.CommandPath(), err)
	if !started || errors.As(err, &usageError{}) {
		root.PrintErrf("See '%s --help'.\n", cmd.CommandPath())
		return WrongUsage
	}
	return Failed
}

// ReadEnvironment lets each flag that cmd has so far fall back on a variable:
// --nats-listen on RUINWATCH_NATS_LISTEN. Values never show in the help, as they may be secret.
func ReadEnvironment(cmd *cobra.Command) {
	variable := func(flag *pflag.Flag) string {
		return "RUINWATCH_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
	}
	var flags []*pflag.Flag
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		flag.Usage += " [$" + variable(flag) + "]"
		flags = append(flags, flag)
	})
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		for _, flag := range flags {
			if value := os.Getenv(variable(flag)); value != "" && !flag.Changed {
				if cmd.Flags().Set(flag.Name, value) != nil {
					return fmt.Errorf("%s is not a valid %s", variable(flag), flag.Value.Type())
				}
			}
		}
		return nil
	}
}

// version is set by the linker in a release build.
var version string

// Version is the release, or what the Go tool recorded about the build.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
