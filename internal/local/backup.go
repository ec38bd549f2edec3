package local

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// Backup writes the private Postgres under dataDir to a new file, in pg_dump's custom format. A monitor may be running.
func Backup(ctx context.Context, dataDir, path string) (err error) {
	if exists(path) {
		return fmt.Errorf("%s exists, and a backup overwrites nothing; choose another name", path)
	}
	address, leave, err := VisitPostgres(ctx, dataDir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, leave()) }()
	major, err := (&cluster{dir: filepath.Join(dataDir, "postgres", "cluster")}).majorVersion()
	if err != nil {
		return err
	}
	programs, err := obtainPostgres(ctx, major, slog.New(slog.DiscardHandler))
	if err != nil {
		return err
	}
	// Only a whole backup gets the name, and only its owner can read it.
	draft, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".draft-")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	dump := programs.client(ctx, "pg_dump", address, "--format=custom")
	dump.Stdout = draft
	if err := errors.Join(runClient(dump), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := os.Rename(draft.Name(), path); err != nil {
		return err
	}
	return syncFolder(filepath.Dir(path))
}

// restorePrefix names the folder in which a restore is made. It stays until one has succeeded, however the attempt ended.
const restorePrefix = "restore-draft-"

func restoreDrafts(dataDir string) (drafts []string) {
	entries, _ := os.ReadDir(dataDir) // A folder that cannot be read is reported when it is locked.
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), restorePrefix) {
			drafts = append(drafts, filepath.Join(dataDir, entry.Name()))
		}
	}
	return drafts
}

// checkRestored keeps an empty database from being made where a restored one is expected.
func checkRestored(dataDir string) error {
	drafts := restoreDrafts(dataDir)
	if len(drafts) == 0 || exists(filepath.Join(dataDir, "postgres", "cluster")) {
		return nil
	}
	return fmt.Errorf("a restore into %s has not finished; if it has stopped, run 'monitor restore' again, or remove %s to start with no data",
		dataDir, strings.Join(drafts, " and "))
}

// Restore makes a private Postgres under dataDir from a backup. It refuses if there is one. If it fails it leaves none,
// and none can be started there.
func Restore(ctx context.Context, dataDir, path string) error {
	home := filepath.Join(dataDir, "postgres")
	if exists(home) {
		return fmt.Errorf("%s exists, and a restore overwrites nothing; pass a new folder as --data", home)
	}
	if err := os.MkdirAll(dataDir, 0o700); err != nil {
		return err
	}
	draft, err := os.MkdirTemp(dataDir, restorePrefix)
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(filepath.Join(draft, "postgres")) }()
	if err := syncFolder(dataDir); err != nil {
		return err
	}
	backup, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = backup.Close() }()
	server, err := StartPostgres(ctx, draft, nil)
	if err != nil {
		return err
	}
	load := server.cluster.programs.client(ctx, "pg_restore", server.URL(), "--single-transaction", "--no-owner", "--no-privileges")
	load.Stdin = backup
	if err := errors.Join(runClient(load), server.Stop()); err != nil {
		return fmt.Errorf("nothing was restored from %s: %w", path, err)
	}
	if err := os.Rename(filepath.Join(draft, "postgres"), home); err != nil {
		return err
	}
	if err := syncFolder(dataDir); err != nil {
		return err
	}
	for _, draft := range restoreDrafts(dataDir) {
		_ = os.RemoveAll(draft) // Beside a database, one that stays is in nobody's way.
	}
	return nil
}

// client prepares one of Postgres's client programs. The password goes in its environment, which other users cannot list.
func (i installation) client(ctx context.Context, program, address string, args ...string) *exec.Cmd {
	server, _ := url.Parse(address) // It is connectionURL's.
	password, _ := server.User.Password()
	cmd := exec.CommandContext(ctx, i.path(program), append(args,
		"--no-password", "--host", server.Hostname(), "--port", server.Port(), "--username", role, "--dbname", database)...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "PG") })
	cmd.Env = append(cmd.Env, "PGPASSWORD="+password)
	return cmd
}

func runClient(cmd *exec.Cmd) error {
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%s: %w: %.2000s", filepath.Base(cmd.Path), err, bytes.TrimSpace(complaints.Bytes()))
	}
	return nil
}
