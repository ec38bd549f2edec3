package main

import (
	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/service"
)

func newServe() *cobra.Command {
	var config service.Config
	cmd := &cobra.Command{
		Use:     "serve --nats URL --postgres URL",
		Short:   "Move events from the stream into Postgres",
		Long:    "Move events from the stream into Postgres. Any number of these share the work.",
		Example: "  ingest serve --nats nats://127.0.0.1:4222 --postgres postgres://ruinwatch@127.0.0.1/ruinwatch",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if config.NATS == "" || config.Postgres == "" {
				return command.Usagef("both --nats and --postgres are needed; 'monitor serve' alone needs neither")
			}
			config.Version, config.Log = command.Version(), command.Logger(cmd)
			running, err := service.StartIngest(cmd.Context(), config)
			if err != nil {
				return err
			}
			config.Log.Info("ingest is running", "probes", running.URL)
			return running.Wait()
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&config.NATS, "nats", "", "`URL` of NATS, or several with commas")
	flags.StringVar(&config.Postgres, "postgres", "", "`URL` of Postgres")
	flags.StringVar(&config.Listen, "listen", "", "`address` for /healthz, /readyz and /metrics (default none)")
	flags.IntVar(&config.Replicas, "replicas", 1, "copies of the stream in a NATS cluster, when it is first made")
	command.ListenerFlags(cmd, &config.Access)
	command.NamespaceFlag(cmd, &config.Namespace)
	command.RebindFlag(cmd, &config.Rebind)
	command.NATSFlags(cmd, &config.Access.NATS)
	command.ReadEnvironment(cmd)
	return cmd
}
