package main

import (
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/service"
)

func newServe() *cobra.Command {
	var config service.Config
	var settingsFile string
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the workers, the API and the dashboard",
		Long: `Run the workers, the API and the dashboard.

Alone, it also runs NATS, a private Postgres and ingest, and keeps all under --data.
With both --nats and --postgres, it leaves ingest to 'ingest serve'.
SIGHUP reloads the settings file.`,
		Example: `  monitor serve
  monitor serve --data /var/lib/ruinwatch --config settings.yaml
  monitor serve --listen 0.0.0.0:8443 --tls-cert cert.pem --tls-key key.pem \
    --read-token-file read.token --write-token-file write.token --nats-password-file nats.password
  monitor serve --nats nats://127.0.0.1:4222 --postgres postgres://ruinwatch@127.0.0.1/ruinwatch`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			hangups := make(chan os.Signal, 1)
			signal.Notify(hangups, syscall.SIGHUP)
			defer signal.Stop(hangups)
			if config.Settings, err = service.LoadSettings(settingsFile, command.Logger(cmd)); err != nil {
				return err
			}
			running, err := startMonitor(cmd, config)
			if err != nil {
				return err
			}
			running.ReloadOn(hangups, settingsFile)
			return running.Wait()
		},
	}
	listenFlags(cmd, &config)
	flags := cmd.Flags()
	flags.StringVar(&config.DataDir, "data", defaultDataDir, "`folder` for the private Postgres and NATS")
	flags.StringVar(&settingsFile, "config", "", "settings `file` (YAML)")
	flags.StringVar(&config.NATS, "nats", "", "`URL` of an outside NATS, or several with commas")
	flags.StringVar(&config.Postgres, "postgres", "", "`URL` of an outside Postgres")
	flags.IntVar(&config.Replicas, "replicas", 1, "copies of the stream in a NATS cluster, when it is first made")
	command.NamespaceFlag(cmd, &config.Namespace)
	command.RebindFlag(cmd, &config.Rebind)
	command.NATSFlags(cmd, &config.Access.NATS)
	command.ReadEnvironment(cmd)
	return cmd
}

func listenFlags(cmd *cobra.Command, config *service.Config) {
	cmd.Flags().StringVar(&config.Listen, "listen", "127.0.0.1:8080", "`address` of the dashboard and the API")
	cmd.Flags().StringVar(&config.NATSListen, "nats-listen", "127.0.0.1:4222", "`address` of the built-in NATS")
	command.ListenerFlags(cmd, &config.Access)
	command.SecretFlags(cmd, &config.Access.WriteToken, "write-token", "`token` for posting events; it needs --read-token")
}

// startMonitor starts the service and says where to find it.
func startMonitor(cmd *cobra.Command, config service.Config) (*service.Service, error) {
	if config.Listen == "" {
		return nil, command.Usagef("--listen needs an address, such as 127.0.0.1:8080")
	}
	config.Version, config.Log = command.Version(), command.Logger(cmd)
	running, err := service.StartMonitor(cmd.Context(), config)
	if err != nil {
		return nil, err
	}
	addresses := "Dashboard: " + running.URL + "\n"
	if running.NATSURL != "" {
		addresses += "Events:    " + running.NATSURL + ", subject " + config.Namespace.Prefix() + "<portfolio>\n"
	}
	_, _ = fmt.Fprint(cmd.OutOrStdout(), addresses) // The service runs whether or not anybody reads this.
	return running, nil
}
