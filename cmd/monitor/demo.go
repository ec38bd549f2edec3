package main

import (
	"context"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/demo"
	"github.com/ruinwatch/ruinwatch/internal/service"
)

func newDemo() *cobra.Command {
	config := service.Config{Replicas: 1}
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run everything at once, replaying a company of real fire losses and simulated lines",
		Long: `Run everything at once, replaying a company over two minutes: the real Danish fire losses of 1980-1990
and two simulated lines, with an assumed capital, premiums and reinsurance. It keeps nothing.`,
		Example: "  monitor demo\n  monitor demo --listen 127.0.0.1:8081 --nats-listen 127.0.0.1:4223",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if config.Settings, err = demo.Settings(); err != nil {
				return err
			}
			if config.DataDir, err = os.MkdirTemp("", "ruinwatch-demo-"); err != nil {
				return err
			}
			defer func() { err = errors.Join(err, os.RemoveAll(config.DataDir)) }()
			running, err := startMonitor(cmd, config)
			if err != nil {
				return err
			}
			cmd.Println(demo.Introduction)
			go func() {
				if err := demo.Replay(cmd.Context(), running.Stream.Publisher()); err == nil {
					cmd.Println("The replay is over. The dashboard stays up until you press Ctrl-C.")
				} else if !errors.Is(err, context.Canceled) {
					cmd.PrintErrln("The replay stopped:", err)
				}
			}()
			return running.Wait()
		},
	}
	listenFlags(cmd, &config)
	command.NATSPasswordFlags(cmd, &config.Access.NATS)
	command.ReadEnvironment(cmd)
	return cmd
}
