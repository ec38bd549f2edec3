package local

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// VisitPostgres gives the URL of the existing private Postgres under dataDir, for a command that soon ends. It joins
// the server of a running monitor. With none, it starts one, which leave stops.
func VisitPostgres(ctx context.Context, dataDir string) (url string, leave func() error, err error) {
	home := filepath.Join(dataDir, "postgres")
	c := &cluster{home: home, dir: filepath.Join(home, "cluster")}
	if err := checkRestored(dataDir); err != nil {
		return "", nil, err
	}
	if !exists(c.dir) {
		return "", nil, fmt.Errorf("there is no database under %s; pass the --data or the --postgres that the monitor has", dataDir)
	}
	started, err := StartPostgres(ctx, dataDir, nil)
	if err == nil {
		return started.URL(), started.Stop, nil
	}
	running, ok := c.readPIDFile()
	if !errors.Is(err, errInUse) || !ok {
		return "", nil, err
	}
	password, err := os.ReadFile(c.passwordFile())
	if err != nil {
		return "", nil, fmt.Errorf("read the private Postgres's password: %w", err)
	}
	return connectionURL(running.port, strings.TrimSpace(string(password))) + "&require_auth=scram-sha-256", func() error { return nil }, nil
}
