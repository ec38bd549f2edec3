package access

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/testrig/certs"
)

var one, another = Secret{Value: "hush-0123456789-one"}, Secret{Value: "hush-0123456789-another"}

func TestOnlyLoopbackNeedsNoCredentials(t *testing.T) {
	open, allowed := Config{}, Config{AllowUnauthenticated: true}
	token, password := Config{ReadToken: one}, Config{NATS: Login{Password: one}}
	for _, address := range []string{"127.0.0.1:1", "127.8.0.1:0", "[::1]:1", "localhost:1", "[::ffff:127.0.0.1]:1"} {
		assert.NoError(t, open.CheckHTTP(address))
		assert.NoError(t, open.CheckNATS(address))
	}
	for _, address := range []string{"0.0.0.0:1", "[::]:1", "192.0.2.1:1", "localhost.example:1", "127.0.0.1.example:1", "0:1"} {
		assert.Regexp(t, "--read-token.*--allow-unauthenticated", password.CheckHTTP(address))
		assert.Regexp(t, "--nats-password.*--allow-unauthenticated", token.CheckNATS(address))
		for _, err := range []error{token.CheckHTTP(address), password.CheckNATS(address), allowed.CheckHTTP(address), allowed.CheckNATS(address)} {
			assert.NoError(t, err)
		}
	}
	assert.Error(t, open.CheckHTTP(":8080"), "with no host, HTTP listens everywhere")
	assert.NoError(t, open.CheckNATS(":4222"), "and NATS on loopback")
	assert.ErrorContains(t, (&Config{NATS: Login{Password: Secret{Value: "hush"}}}).CheckNATS(""), "too short")
}

func TestUnsafeSettingsAreRefusedWithoutQuotingThem(t *testing.T) {
	empty := filepath.Join(t.TempDir(), "empty")
	require.NoError(t, os.WriteFile(empty, []byte("\n"), 0o600))
	for complaint, config := range map[string]Config{
		"needs --read-token":         {WriteToken: one, AllowUnauthenticated: true},
		"are the same":               {ReadToken: one, WriteToken: one},
		"--read-token is too short":  {ReadToken: Secret{Value: "hush"}},
		"--write-token is too short": {ReadToken: one, WriteToken: Secret{Value: "hush"}},
		"no spaces":                  {ReadToken: Secret{Value: "hush hush hush hush"}},
		"empty file":                 {ReadToken: Secret{File: empty}},
		"-file cannot be read":       {ReadToken: Secret{File: one.Value}},
		"both set":                   {ReadToken: Secret{Value: one.Value, File: empty}},
		"--tls-key go together":      {TLSCert: empty},
		"--nats-key go together":     {NATS: Login{Cert: empty}},
		"--nats-creds must name":     {NATS: Login{Creds: one.Value}},
		"plain names":                {Hosts: []string{"https://example.com"}},
	} {
		err := config.Load()
		require.ErrorContains(t, err, complaint)
		assert.NotContains(t, err.Error(), "hush")
	}
	assert.NotContains(t, fmt.Sprintf("%+v", Config{ReadToken: one, NATS: Login{Password: one}}), "hush")
	assert.False(t, Secret{}.Is(""))
}

func TestKnownHosts(t *testing.T) {
	names := []string{"Solvency.example.com:443", ""}
	for _, host := range []string{"127.0.0.1:8080", "[::1]:8080", "[::1]", "192.0.2.1", "LOCALHOST:1", "solvency.example.com.:8080"} {
		assert.True(t, KnowsHost(host, names), host)
	}
	for _, host := range []string{"other.example:8080", "127.0.0.1.example", "localhost.example", "a.solvency.example.com"} {
		assert.False(t, KnowsHost(host, names), host)
	}
}

func TestASessionHoldsForItsTokenUntilItsEnd(t *testing.T) {
	now := time.Unix(1_800_000_000, 0)
	valid := func(token Secret, session string, at time.Time) bool {
		_, valid := (&Config{ReadToken: token}).CheckSession(session, at)
		return valid
	}
	session := (&Config{ReadToken: one}).NewSession(now.Add(time.Second))
	assert.True(t, valid(one, session, now))
	assert.False(t, valid(one, session, now.Add(time.Second)))
	assert.False(t, valid(another, session, now))
	assert.False(t, valid(one, strings.Replace(session, "18", "19", 1), now))
	assert.False(t, valid(Secret{}, new(Config).NewSession(now.Add(time.Second)), now))
}

func TestURLsThatWouldShowAPasswordAreRefused(t *testing.T) {
	for _, password := range []string{"12/hush", "12?hush", "12#hush", "hush/1", "hush%zz"} {
		for _, err := range []error{CheckNATSURLs("nats://user:" + password + "@host"), CheckPostgresURL("postgres://user:" + password + "@host/db")} {
			require.ErrorContains(t, err, "cannot be read", password)
			assert.NotContains(t, err.Error(), "hush")
		}
	}
	assert.Error(t, CheckNATSURLs("nats://hush,hush@host"))
	assert.NoError(t, CheckNATSURLs("nats://user:a%2Fb@one:4222, tls://token@two,three:4222"))
	for _, address := range []string{"postgres://user:a%2Fb@host/db", "postgres://host/db?user=a@b", "host=one password=a/b@c"} {
		assert.NoError(t, CheckPostgresURL(address))
	}
	assert.ErrorContains(t, CheckPostgresURL("postgres://host/db?sslmode=verify-full&sslrootcert=absent.pem"), "sslrootcert")
}

func TestARenewedCertificateIsTakenUpAndABrokenOneIsNot(t *testing.T) {
	old, renewed, now := certs.New(t), certs.New(t), time.Now()
	pair := &keyPair{certFile: old.Cert, keyFile: old.Key}
	first, err := pair.at(now)
	require.NoError(t, err)

	require.NoError(t, os.Rename(renewed.Cert, old.Cert))
	kept, err := pair.at(now.Add(renewEvery))
	require.ErrorContains(t, err, "--tls-key")
	assert.Same(t, first, kept)

	require.NoError(t, os.Rename(renewed.Key, old.Key))
	latest, err := pair.at(now.Add(2 * renewEvery))
	require.NoError(t, err)
	assert.Equal(t, renewed.TLS.Certificates[0].Certificate, latest.Certificate)
}
