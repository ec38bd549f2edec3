package access

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/nats-io/nats.go"
)

// DefaultNATSUser goes with a password that comes with no user.
const DefaultNATSUser = "ruinwatch"

// Login is what a program shows to NATS, and whom it trusts there. Credentials in the URL come before User and Password.
type Login struct {
	User     string
	Password Secret
	// These are files: a user's JWT and seed, the authorities to trust, and a client certificate with its key.
	Creds, CA, Cert, Key string
}

// Name is the user.
func (l *Login) Name() string { return cmp.Or(l.User, DefaultNATSUser) }

// Load reads the password's file, and checks the others so that a wrong name is not taken for an outage.
func (l *Login) Load() error {
	if (l.Cert == "") != (l.Key == "") {
		return errors.New("--nats-cert and --nats-key go together")
	}
	for flag, path := range map[string]string{"creds": l.Creds, "ca": l.CA, "cert": l.Cert, "key": l.Key} {
		if path == "" {
			continue
		}
		if _, err := readStart(path, 1); err != nil {
			return fmt.Errorf("--nats-%s must name a file that can be read: %w", flag, withoutPath(err))
		}
	}
	return l.Password.Load("nats-password")
}

// Options are for the connection. With a CA or a certificate it insists on TLS.
func (l *Login) Options() (options []nats.Option) {
	if l.Password.Value != "" {
		options = append(options, nats.UserInfo(l.Name(), l.Password.Value))
	}
	if l.Creds != "" {
		options = append(options, nats.UserCredentials(l.Creds))
	}
	if l.CA != "" {
		options = append(options, nats.RootCAs(l.CA))
	}
	if l.Cert != "" {
		options = append(options, nats.ClientCert(l.Cert, l.Key))
	}
	return options
}

const escapeAdvice = "in a password, write / ? # , @ and % as %2F %3F %23 %2C %40 and %25"

// CheckNATSURLs refuses a list in which part of a password would be taken for a host, which errors quote.
func CheckNATSURLs(urls string) error {
	for i, address := range strings.Split(urls, ",") {
		address = strings.TrimSpace(address)
		bare := !strings.Contains(address, "://")
		if bare {
			address = "nats://" + address
		}
		parsed, err := url.Parse(address)
		if err != nil || strings.Contains(address, "@") && (bare && i > 0 || strings.Contains(parsed.Path+parsed.RawQuery+parsed.Fragment, "@")) {
			return errors.New("the NATS URL cannot be read; write it as nats://HOST:4222 or nats://USER:PASSWORD@HOST:4222; " + escapeAdvice)
		}
	}
	return nil
}

// CheckPostgresURL refuses a URL in which part of a password would be taken for a host or a database, which errors
// quote, and one whose certificates cannot be read.
func CheckPostgresURL(address string) error {
	config, err := pgconn.ParseConfig(address)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("a file that the Postgres URL or a PG variable names (sslrootcert, sslcert, sslkey) cannot be read: %w", failure.Err)
	}
	if err != nil || strings.Contains(config.Host, "@") || hasStrayAt(address) {
		return errors.New("the Postgres URL cannot be read; write it as postgres://USER:PASSWORD@HOST:5432/DATABASE; " + escapeAdvice)
	}
	return nil
}

// hasStrayAt tells whether a URL has an @ after its host, other than in the value of a parameter.
func hasStrayAt(address string) bool {
	_, rest, _ := strings.Cut(address, "://")
	end := strings.IndexAny(rest, "/?#")
	if end < 0 {
		return false
	}
	after, _, _ := strings.Cut(rest[end:], "=")
	return strings.Contains(after, "@")
}
