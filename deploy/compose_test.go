// Package deploy_test checks the deployment files, without a container engine.
package deploy_test

import (
	"os"
	"regexp"
	"testing"

	"github.com/compose-spec/compose-go/v2/loader"
	"github.com/compose-spec/compose-go/v2/types"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// passwords start with digits, which NATS would read as a number if they lost their quotes.
var passwords = types.Mapping{
	"POSTGRES_PASSWORD": "34e5postgres", "NATS_PASSWORD": "12e4",
	"READ_TOKEN": "56e7-read-token-of-the-compose-test", "WRITE_TOKEN": "78e9-write-token-of-the-compose-test",
}

const pinnedImage = `^[a-z/]+:v?\d+\.\d+`

func loadCompose(t *testing.T, environment types.Mapping) (*types.Project, error) {
	t.Helper()
	return loader.LoadWithContext(t.Context(), types.ConfigDetails{
		WorkingDir:  "..",
		ConfigFiles: types.ToConfigFiles([]string{"../docker-compose.yml"}),
		Environment: environment,
	})
}

func TestComposeHasNoDefaultPassword(t *testing.T) {
	for name := range passwords {
		others := passwords.Clone()
		delete(others, name)
		_, err := loadCompose(t, others)
		assert.ErrorContains(t, err, name)
	}
}

func TestComposeServices(t *testing.T) {
	project, err := loadCompose(t, passwords)
	require.NoError(t, err)
	require.ElementsMatch(t, []string{"nats", "postgres", "ingest", "monitor", "prometheus", "alertmanager"}, project.ServiceNames())

	kept := map[string]string{}
	for name, service := range project.Services {
		require.NotNil(t, service.HealthCheck, name)
		assert.NotEmpty(t, service.HealthCheck.Test, name)
		for _, port := range service.Ports {
			assert.Equal(t, "127.0.0.1", port.HostIP, name)
			assert.Contains(t, []string{"nats", "monitor"}, name, "only a service that asks for a secret may be published")
		}
		for _, volume := range service.Volumes {
			if volume.Type == types.VolumeTypeVolume {
				kept[name] = volume.Target
				continue
			}
			assert.FileExists(t, volume.Source, name)
			assert.True(t, volume.ReadOnly, volume.Source)
		}
		if service.Build == nil {
			assert.Regexp(t, pinnedImage, service.Image)
			continue
		}
		for _, needed := range []string{"nats", "postgres"} {
			assert.Equal(t, types.ServiceConditionHealthy, service.DependsOn[needed].Condition, name)
		}
	}
	assert.Equal(t, map[string]string{
		"nats":         natsOptions(t, project).StoreDir,
		"postgres":     "/var/lib/postgresql/data",
		"prometheus":   "/prometheus",
		"alertmanager": "/alertmanager",
	}, kept)
	assert.Contains(t, project.Services["prometheus"].Command, "--storage.tsdb.path="+kept["prometheus"])
	assert.Contains(t, project.Services["alertmanager"].Command, "--storage.path="+kept["alertmanager"])
}

func TestDockerfilePinsItsImages(t *testing.T) {
	dockerfile, err := os.ReadFile("../Dockerfile")
	require.NoError(t, err)
	stages := regexp.MustCompile(`(?m)^FROM (\S+)`).FindAllStringSubmatch(string(dockerfile), -1)
	require.NotEmpty(t, stages)
	for _, stage := range stages {
		assert.Regexp(t, pinnedImage, stage[1])
	}
}
