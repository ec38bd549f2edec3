package deploy_test

import (
	"bytes"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/compose-spec/compose-go/v2/types"
	"github.com/nats-io/nats-server/v2/server"
	natstest "github.com/nats-io/nats-server/v2/test"
	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

func TestMain(m *testing.M) { testrig.Main(m) }

// TestComposeCommandsWorkTogether runs the services' own commands, variables and health checks as
// plain processes. Only addresses and paths are changed, to those of this machine.
func TestComposeCommandsWorkTogether(t *testing.T) {
	database, err := url.Parse(testrig.Postgres(t))
	require.NoError(t, err)
	environment := passwords.Clone()
	environment["POSTGRES_PASSWORD"], _ = database.User.Password()
	project, err := loadCompose(t, environment)
	require.NoError(t, err)

	options := natsOptions(t, project)
	options.Host, options.Port, options.HTTPPort = "127.0.0.1", server.RANDOM_PORT, 0
	options.StoreDir, options.NoSigs, options.NoLog = t.TempDir(), true, true
	broker := natstest.RunServer(options)
	t.Cleanup(broker.Shutdown)

	monitor, ingest := testrig.Binaries(t)
	programs := map[string]string{"monitor": monitor, "ingest": ingest}
	sites := map[string]string{}
	for name := range programs {
		service, listen := project.Services[name], freeAddress(t)
		here := strings.NewReplacer(
			"nats:4222", broker.Addr().String(),
			"postgres:5432/ruinwatch", database.Host+database.Path,
			"0.0.0.0:8080", listen,
			"127.0.0.1:8080", listen,
		)
		startService(t, programs[service.Command[0]], service, here)
		check := service.HealthCheck.Test
		awaitOK(t, here.Replace(check[len(check)-1]))
		sites[name] = "http://" + listen
	}

	producer, err := nats.Connect(broker.ClientURL(), nats.UserInfo("ruinwatch", passwords["NATS_PASSWORD"]))
	require.NoError(t, err)
	defer producer.Close()
	_, err = producer.Request("ruinwatch.events.fire", []byte(`{"id":"opening","type":"capital","time":"2020-01-01","amount":"100"}`), time.Minute)
	require.NoError(t, err)
	awaitOK(t, sites["monitor"]+"/api/v1/portfolios/fire")
}

func startService(t *testing.T, program string, service types.ServiceConfig, here *strings.Replacer) {
	t.Helper()
	process := exec.Command(program, service.Command[1:]...)
	for name, value := range service.Environment {
		setting := here.Replace(*value)
		for _, volume := range service.Volumes {
			if setting == volume.Target {
				setting = volume.Source
			}
		}
		process.Env = append(process.Env, name+"="+setting)
	}
	var output bytes.Buffer
	process.Stdout, process.Stderr = &output, &output
	require.NoError(t, process.Start())
	t.Cleanup(func() {
		if process.Process.Signal(os.Interrupt) != nil {
			_ = process.Process.Kill()
		}
		assert.NoError(t, process.Wait(), service.Name)
		assert.NotContains(t, output.String(), passwords["NATS_PASSWORD"]+"@")
		t.Logf("%s:\n%s", service.Name, &output)
	})
}

func freeAddress(t *testing.T) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	require.NoError(t, listener.Close())
	return listener.Addr().String()
}

func awaitOK(t *testing.T, address string) {
	t.Helper()
	require.EventuallyWithT(t, func(t *assert.CollectT) {
		response, err := http.Get(address)
		require.NoError(t, err)
		require.NoError(t, response.Body.Close())
		assert.Equal(t, http.StatusOK, response.StatusCode, address)
	}, 30*time.Second, 50*time.Millisecond)
}
