package deploy_test

import (
	"net/url"
	"testing"

	"github.com/compose-spec/compose-go/v2/types"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// natsOptions reads nats.conf as the server in the container would.
func natsOptions(t *testing.T, project *types.Project) *server.Options {
	t.Helper()
	for name, value := range project.Services["nats"].Environment {
		t.Setenv(name, *value)
	}
	options, err := server.ProcessConfigFile("nats.conf")
	require.NoError(t, err)
	return options
}

func TestNATSSyncsAlwaysAndKnowsItsClients(t *testing.T) {
	project, err := loadCompose(t, passwords)
	require.NoError(t, err)
	options := natsOptions(t, project)
	assert.True(t, options.JetStream)
	assert.True(t, options.SyncAlways)
	assert.Equal(t, passwords["NATS_PASSWORD"], options.Password)
	for _, name := range []string{"ingest", "monitor"} {
		address, err := url.Parse(*project.Services[name].Environment["RUINWATCH_NATS"])
		require.NoError(t, err)
		assert.Equal(t, url.UserPassword(options.Username, options.Password), address.User, name)
	}
}
