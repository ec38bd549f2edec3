package local

import (
	"context"
	"crypto/rand"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// pidFile is what a server says of itself in postmaster.pid.
type pidFile struct {
	pid   int
	port  string
	ready bool
}

func (c *cluster) pidFilePath() string { return filepath.Join(c.dir, "postmaster.pid") }

func (c *cluster) readPIDFile() (pidFile, bool) {
	const pidLine, portLine, statusLine = 0, 3, 7
	text, err := os.ReadFile(c.pidFilePath())
	lines := strings.Split(string(text), "\n")
	if err != nil || len(lines) <= statusLine {
		return pidFile{}, false
	}
	pid, err := strconv.Atoi(strings.TrimSpace(lines[pidLine]))
	return pidFile{
		pid:   pid,
		port:  strings.TrimSpace(lines[portLine]),
		ready: strings.TrimSpace(lines[statusLine]) == "ready",
	}, err == nil && pid > 0
}

// clearPredecessor deals with the server of a process that was killed. We hold the lock, so a
// server that still runs on this cluster has no owner. Whatever this cannot clear, Postgres's own
// interlock refuses to start beside.
func (c *cluster) clearPredecessor(ctx context.Context) {
	earlier, ok := c.readPIDFile()
	switch {
	case !ok:
	case surelyNotPostgres(earlier.pid):
		// Postgres would take a zombie, or a stranger with a reused id, for a live server.
		_ = os.Remove(c.pidFilePath())
	case earlier.ready && c.isServedOn(ctx, earlier.port):
		c.log.Warn("stopping a Postgres that an earlier run left behind", "pid", earlier.pid)
		if err := requestShutdown(c.programs, earlier.pid); err != nil {
			c.log.Warn("could not stop the earlier Postgres", "error", err)
		}
	}
}

// isServedOn reports whether the server on a port runs on this very directory. The password is no
// proof, since a copy of a live directory shares it; seeing a file made just now is.
func (c *cluster) isServedOn(ctx context.Context, port string) bool {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	// Anyone may hold that port by now, and SCRAM does not show them the password.
	conn, err := pgx.Connect(ctx, connectionURL(port, c.password)+"&require_auth=scram-sha-256")
	if err != nil {
		return false
	}
	defer func() { _ = conn.Close(ctx) }()

	marker := "ruinwatch-marker-" + rand.Text()
	if err := os.WriteFile(filepath.Join(c.dir, marker), nil, 0o600); err != nil {
		return false
	}
	defer func() { _ = os.Remove(filepath.Join(c.dir, marker)) }()
	var seen bool
	err = conn.QueryRow(ctx, "SELECT $1 IN (SELECT pg_ls_dir('.'))", marker).Scan(&seen)
	return err == nil && seen
}
