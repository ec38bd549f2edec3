package local

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// ownerVariable turns the test binary into a stand-in for monitor serve, on the folder it names.
const ownerVariable = "LOCAL_TEST_OWNER"

func TestMain(m *testing.M) {
	dataDir := os.Getenv(ownerVariable)
	if dataDir == "" {
		os.Exit(m.Run())
	}
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	postgres, err := StartPostgres(context.Background(), dataDir, nil)
	if err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
	fmt.Println(postgres.URL())
	go func() { fmt.Println(<-interrupts) }()
	_, _ = io.Copy(io.Discard, os.Stdin) // the test closes it, at the latest by ending
	if postgres.Stop() != nil {
		os.Exit(1)
	}
}

// startOwner starts the stand-in in a process group of its own, as a shell would.
func startOwner(t *testing.T, dataDir string, user *syscall.Credential) (owner *exec.Cmd, nextLine func() string) {
	t.Helper()
	owner = exec.Command("/proc/self/exe")
	owner.Dir = "/"
	owner.Env = append(os.Environ(), ownerVariable+"="+dataDir)
	owner.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Credential: user}
	input, err := owner.StdinPipe()
	require.NoError(t, err)
	output, err := owner.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, owner.Start())
	t.Cleanup(func() {
		_ = input.Close()
		_ = owner.Wait()
	})
	lines := bufio.NewScanner(output)
	return owner, func() string {
		require.True(t, lines.Scan())
		return lines.Text()
	}
}

func TestPostgresOutlastsCtrlCButNotItsOwner(t *testing.T) {
	t.Parallel()
	users := map[string]*syscall.Credential{"as this user": nil}
	if os.Geteuid() == 0 {
		users["as a normal user"] = &syscall.Credential{Uid: 65534, Gid: 65534}
	}
	for name, user := range users {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dataDir := t.TempDir()
			if user != nil {
				require.NoError(t, os.Chmod(filepath.Dir(dataDir), 0o711))
				require.NoError(t, os.Chown(dataDir, int(user.Uid), int(user.Gid)))
			}
			owner, nextLine := startOwner(t, dataDir, user)
			address := nextLine()
			require.Contains(t, address, "postgres://")

			require.NoError(t, syscall.Kill(-owner.Process.Pid, syscall.SIGINT))
			require.Equal(t, "interrupt", nextLine())
			query(t, address, writeClaim)

			files := &cluster{dir: filepath.Join(dataDir, "postgres", "cluster")}
			server, ok := files.readPIDFile()
			require.True(t, ok)
			require.False(t, surelyNotPostgres(server.pid))
			lastWords, err := os.ReadFile(files.pidFilePath())
			require.NoError(t, err)
			require.NoError(t, owner.Process.Kill())
			require.Eventually(t, func() bool { return surelyNotPostgres(server.pid) }, time.Minute, pollInterval)

			// As after a power cut: the file is still there, and its id now names another program.
			reused := strings.Replace(string(lastWords), strconv.Itoa(server.pid), strconv.Itoa(os.Getpid()), 1)
			require.NoError(t, os.WriteFile(files.pidFilePath(), []byte(reused), 0o644))
			_, nextLine = startOwner(t, dataDir, user)
			assert.Equal(t, "c-1041", query(t, nextLine(), readClaim))
		})
	}
}
