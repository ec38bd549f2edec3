package deploy_test

import (
	"bytes"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/compose-spec/compose-go/v2/types"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// machine stands in for the container engine. A service's address becomes a port on loopback, and
// what is mounted into it becomes files under a folder of its own.
type machine struct {
	t        *testing.T
	project  *types.Project
	programs map[string]string
	// changes are pairs of a text in the deployment files and what it becomes here.
	changes []string
	// ports are the services' ports in their containers, and addresses are where those are here.
	ports, addresses map[string]string
}

// route gives a service's port a free address.
func (m *machine) route(name, port string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(m.t, err)
	require.NoError(m.t, listener.Close())
	m.ports[name], m.addresses[name] = port, listener.Addr().String()
	m.changes = append(m.changes, name+":"+port, m.addresses[name])
}

// mount lays out a service's volumes and secrets, and returns what translates its texts.
func (m *machine) mount(service types.ServiceConfig) *strings.Replacer {
	root, port, address := m.t.TempDir(), m.ports[service.Name], m.addresses[service.Name]
	changes := append([]string{"0.0.0.0:" + port, address, "127.0.0.1:" + port, address}, m.changes...)
	files := map[string]string{}
	for _, volume := range service.Volumes {
		if volume.Type == types.VolumeTypeVolume {
			changes = append(changes, "="+volume.Target, "="+m.t.TempDir())
			continue
		}
		text, err := os.ReadFile(volume.Source)
		require.NoError(m.t, err)
		files[volume.Target] = string(text)
	}
	for _, secret := range service.Secrets {
		files["/run/secrets/"+secret.Source] = m.project.Environment[m.project.Secrets[secret.Source].Environment]
	}
	for target := range files {
		changes = append(changes, target, filepath.Join(root, target))
	}
	here := strings.NewReplacer(changes...)
	for target, text := range files {
		path := filepath.Join(root, target)
		require.NoError(m.t, os.MkdirAll(filepath.Dir(path), 0o700))
		require.NoError(m.t, os.WriteFile(path, []byte(here.Replace(text)), 0o600))
	}
	return here
}

// up runs a service until the test ends, and waits for its health check to pass.
func (m *machine) up(name string) {
	t, service := m.t, m.project.Services[name]
	here := m.mount(service)
	process, args := exec.Command(m.programs[name]), service.Command
	if service.Build != nil { // Our image has no entry point, so the command names the program.
		require.Equal(t, name, args[0])
		args = args[1:]
	}
	for _, arg := range args {
		process.Args = append(process.Args, here.Replace(arg))
	}
	process.Env = []string{}
	for variable, value := range service.Environment {
		process.Env = append(process.Env, variable+"="+here.Replace(*value))
	}
	var output bytes.Buffer
	process.Stdout, process.Stderr, process.Dir = &output, &output, t.TempDir()
	require.NoError(t, process.Start(), "scripts/install-test-programs installs Prometheus and Alertmanager")
	t.Cleanup(func() {
		if process.Process.Signal(os.Interrupt) != nil {
			_ = process.Process.Kill()
		}
		assert.NoError(t, process.Wait(), name)
		for _, secret := range []string{passwords["NATS_PASSWORD"] + "@", passwords["READ_TOKEN"], passwords["WRITE_TOKEN"]} {
			assert.NotContains(t, output.String(), secret)
		}
		if t.Failed() {
			t.Logf("%s:\n%s", name, &output)
		}
	})
	check := service.HealthCheck.Test
	await(t, here.Replace(check[len(check)-1]), "")
}
