//go:build unix

package e2e

import (
	"crypto/tls"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/local"
	"github.com/ruinwatch/ruinwatch/internal/testrig/certs"
)

func outsideNATS(t *testing.T, options *server.Options) string {
	t.Helper()
	options.Host, options.Port, options.NoSigs, options.StoreDir = "127.0.0.1", server.RANDOM_PORT, true, t.TempDir()
	broker, err := server.NewServer(options)
	require.NoError(t, err)
	broker.Start()
	t.Cleanup(func() {
		broker.Shutdown()
		broker.WaitForShutdown()
	})
	require.True(t, broker.ReadyForConnections(patience))
	return broker.ClientURL()
}

// postgresWithTLS gives the address of a server that admits only the user desk, with a password and a client certificate.
func postgresWithTLS(t *testing.T, pair certs.Pair, password string) string {
	t.Helper()
	data := t.TempDir()
	private, err := local.StartPostgres(t.Context(), data, nil)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, private.Stop()) })
	conn, err := pgx.Connect(t.Context(), private.URL())
	require.NoError(t, err)
	for _, statement := range []string{"CREATE USER desk PASSWORD '" + password + "'", "CREATE DATABASE desk OWNER desk TEMPLATE template0"} {
		_, err = conn.Exec(t.Context(), statement)
		require.NoError(t, err)
	}
	require.NoError(t, conn.Close(t.Context()))
	_, err = pgx.Connect(t.Context(), regexp.MustCompile(`:\w+@`).ReplaceAllString(private.URL(), ":guess@"))
	require.ErrorContains(t, err, "password authentication failed", "the private Postgres is open to other local users")
	require.NoError(t, private.Stop())

	cluster := filepath.Join(data, "postgres", "cluster")
	var owner syscall.Stat_t
	require.NoError(t, syscall.Stat(cluster, &owner))
	for name, text := range map[string]string{
		"server.crt": contents(t, pair.Cert), "server.key": contents(t, pair.Key), "postgresql.auto.conf": "ssl=on\nssl_ca_file='server.crt'\n",
		"pg_hba.conf": "hostssl desk desk 127.0.0.1/32 scram-sha-256 clientcert=verify-ca\n",
	} {
		require.NoError(t, os.WriteFile(filepath.Join(cluster, name), []byte(text), 0o600))
		require.NoError(t, os.Chown(filepath.Join(cluster, name), int(owner.Uid), -1))
	}
	private, err = local.StartPostgres(t.Context(), data, nil)
	require.NoError(t, err)
	address, err := url.Parse(private.URL())
	require.NoError(t, err)
	return address.Host
}

func contents(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}

func TestTheDocumentedPermissionsOverTLSToNATSAndPostgres(t *testing.T) {
	const firePassword, deskPassword = "hush-fire", "hush-desk"
	t.Setenv("SERVICE_PASSWORD", natsPassword)
	t.Setenv("FIRE_PASSWORD", firePassword)
	example := regexp.MustCompile("(?s)```\n(authorization .*?)```").FindStringSubmatch(contents(t, "../docs/access.md"))
	require.NotNil(t, example)
	options, err := server.ProcessConfigFile(file(t, "nats.conf", example[1]))
	require.NoError(t, err)
	pair := certs.New(t)
	options.JetStream, options.TLSConfig = true, pair.TLS.Clone()
	options.TLSConfig.ClientAuth = tls.RequireAndVerifyClientCert
	natsURL, database := outsideNATS(t, options), postgresWithTLS(t, pair, deskPassword)

	fire := []string{"--nats-user", "fire", "--nats-password", firePassword}
	t.Setenv("RUINWATCH_NATS_CA", pair.Cert)
	assert.NotEmpty(t, sendClaim(t, "fire", natsURL, fire...), "the server asks for a client certificate")
	t.Setenv("RUINWATCH_NATS_CERT", pair.Cert)
	t.Setenv("RUINWATCH_NATS_KEY", pair.Key)

	// One service has everything in its URLs, and the other in flags and variables.
	inURL := url.Values{"sslmode": {"verify-full"}, "sslrootcert": {pair.Cert}, "sslcert": {pair.Cert}, "sslkey": {pair.Key}}
	ingest := start(t, "ingest", "serve", "--nats", strings.Replace(natsURL, "//", "//ruinwatch:"+natsPassword+"@", 1),
		"--postgres", "postgres://desk:"+deskPassword+"@"+database+"/desk?"+inURL.Encode(), "--read-token", readToken)
	for name, value := range inURL {
		t.Setenv("PG"+strings.ToUpper(name), value[0])
	}
	t.Setenv("PGPASSWORD", deskPassword)
	monitor := start(t, "monitor", "serve", "--nats", natsURL, "--nats-password", natsPassword, "--postgres", "postgres://desk@"+database+"/desk")
	status, _ := call(t, http.DefaultClient, ingest.url+"/metrics", "")
	assert.Equal(t, http.StatusUnauthorized, status)

	producer, err := nats.Connect(natsURL, nats.Secure(pair.TLS), nats.UserInfo("fire", firePassword),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
	require.NoError(t, err)
	defer producer.Close()
	overheard := make(chan *nats.Msg, 100)
	for _, subject := range []string{"_INBOX.>", "_RUINWATCH.>", "ruinwatch.events.>"} {
		_, err = producer.ChanSubscribe(subject, overheard)
		require.NoError(t, err)
	}
	require.NoError(t, producer.Publish("ruinwatch.events.fire", []byte(strings.Replace(oneClaim, "{", `{"portfolio":"motor",`, 1))))
	require.NoError(t, producer.Flush())

	assert.Contains(t, sendClaim(t, "motor", natsURL, fire...), `Permissions Violation for Publish to "ruinwatch.events.motor"`)
	assert.Empty(t, sendClaim(t, "fire", natsURL, fire...))
	monitor.assessed("fire", 1)
	status, _ = monitor.fetch("/api/v1/portfolios/motor")
	assert.Equal(t, http.StatusNotFound, status)
	require.NoError(t, producer.Flush())
	require.NotEmpty(t, overheard)
	for len(overheard) > 0 {
		assert.Regexp(t, `^\{"stream":"RUINWATCH", ?"seq":\d+\}$`, string((<-overheard).Data))
	}
	_, metrics := call(t, http.DefaultClient, ingest.url+"/metrics", "", "Authorization", "Bearer "+readToken)
	assert.Contains(t, metrics, "ruinwatch_")
	assert.NotRegexp(t, "hush|Violation", monitor.String()+ingest.String())
}

func TestACredentialsFileSignsInToNATS(t *testing.T) {
	create := func(kind nkeys.PrefixByte) (nkeys.KeyPair, string) {
		pair, err := nkeys.CreatePair(kind)
		require.NoError(t, err)
		public, err := pair.PublicKey()
		require.NoError(t, err)
		return pair, public
	}
	signed := func(claims jwt.Claims, by nkeys.KeyPair) string {
		token, err := claims.Encode(by)
		require.NoError(t, err)
		return token
	}
	operator, operatorID := create(nkeys.PrefixByteOperator)
	account, accountID := create(nkeys.PrefixByteAccount)
	user, userID := create(nkeys.PrefixByteUser)
	accounts := &server.MemAccResolver{}
	require.NoError(t, accounts.Store(accountID, signed(jwt.NewAccountClaims(accountID), operator)))
	seed, err := user.Seed()
	require.NoError(t, err)
	text, err := jwt.FormatUserConfig(signed(jwt.NewUserClaims(userID), account), seed)
	require.NoError(t, err)
	creds := file(t, "fire.creds", string(text))
	natsURL := outsideNATS(t, &server.Options{TrustedKeys: []string{operatorID}, AccountResolver: accounts})

	stream, err := nats.Connect(natsURL, nats.UserCredentials(creds))
	require.NoError(t, err)
	defer stream.Close()
	_, err = stream.Subscribe("ruinwatch.events.fire", func(m *nats.Msg) { _ = m.Respond([]byte(`{"stream":"RUINWATCH","seq":1}`)) })
	require.NoError(t, err)
	require.NoError(t, stream.Flush())
	assert.Contains(t, sendClaim(t, "fire", natsURL), "refused the credentials")
	assert.Empty(t, sendClaim(t, "fire", natsURL, "--nats-creds", creds))
}
