package command

import (
	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/access"
)

// ListenerFlags adds the flags that guard an HTTP listener.
func ListenerFlags(cmd *cobra.Command, config *access.Config) {
	flags := cmd.Flags()
	SecretFlags(cmd, &config.ReadToken, "read-token", "`token` that every reader must show")
	flags.StringVar(&config.TLSCert, "tls-cert", "", "certificate `file` (PEM), to serve over TLS")
	flags.StringVar(&config.TLSKey, "tls-key", "", "`file` with the key of --tls-cert")
	flags.BoolVar(&config.AllowUnauthenticated, "allow-unauthenticated", false, "listen beyond loopback even with no token or password")
	flags.StringSliceVar(&config.Hosts, "allow-host", nil, "host `names` to answer to with no tokens, such as a proxy's")
}

// NATSFlags adds the flags for connecting to a NATS that asks for credentials or TLS.
func NATSFlags(cmd *cobra.Command, login *access.Login) {
	flags := cmd.Flags()
	flags.StringVar(&login.User, "nats-user", access.DefaultNATSUser, "`user` that goes with --nats-password")
	NATSPasswordFlags(cmd, login)
	flags.StringVar(&login.Creds, "nats-creds", "", "credentials `file` for NATS")
	flags.StringVar(&login.CA, "nats-ca", "", "`file` of the authorities (PEM) that may sign NATS's certificate")
	flags.StringVar(&login.Cert, "nats-cert", "", "client certificate `file` (PEM) for NATS")
	flags.StringVar(&login.Key, "nats-key", "", "`file` with the key of --nats-cert")
}

// NATSPasswordFlags adds the password alone, for a command that only ever uses the built-in NATS.
func NATSPasswordFlags(cmd *cobra.Command, login *access.Login) {
	SecretFlags(cmd, &login.Password, "nats-password", "`password` for NATS, built-in or outside")
}

// SecretFlags adds --NAME and --NAME-file.
func SecretFlags(cmd *cobra.Command, secret *access.Secret, name, usage string) {
	cmd.Flags().StringVar(&secret.Value, name, "", usage)
	cmd.Flags().StringVar(&secret.File, name+"-file", "", "`file` that holds --"+name)
}
