package local

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/gofrs/flock"
)

// draftPrefix names the folder in which a cluster is built. Only a finished cluster is renamed to
// its real place, so a draft has never held data and an interrupted one is safe to remove.
const draftPrefix = "initdb-draft-"

// cluster is the private Postgres's files, held under a lock.
type cluster struct {
	home string // DATA/postgres: the lock, the password and dir
	dir  string // DATA/postgres/cluster: Postgres's own data directory
	lock *flock.Flock
	log  *slog.Logger

	// Set by prepare.
	programs installation
	account  *account
	password string
}

// lockCluster claims dataDir for this process.
func lockCluster(dataDir string, log *slog.Logger) (*cluster, error) {
	if dataDir == "" {
		return nil, errors.New("the private Postgres needs a data directory; pass --data DIR")
	}
	home, err := filepath.Abs(filepath.Join(dataDir, "postgres"))
	if err != nil {
		return nil, fmt.Errorf("locate the data directory %s: %w", dataDir, err)
	}
	lock, err := lockFolder(home)
	if err != nil {
		return nil, err
	}
	return &cluster{home: home, dir: filepath.Join(home, "cluster"), lock: lock, log: log}, nil
}

func (c *cluster) unlock() error { return c.lock.Unlock() }

func (c *cluster) passwordFile() string { return filepath.Join(c.home, "password") }

// prepare finds the programs, the account and the password, and creates the cluster if there is none.
func (c *cluster) prepare(ctx context.Context) error {
	major, err := c.majorVersion()
	if err != nil {
		return err
	}
	if c.programs, err = obtainPostgres(ctx, major, c.log); err != nil {
		return err
	}
	if c.account, err = chooseAccount(c.dir); err != nil {
		return err
	}
	if major == anyMajor {
		if err := c.create(ctx); err != nil {
			return fmt.Errorf("create the private Postgres in %s: %w", c.home, err)
		}
		return nil
	}
	password, err := os.ReadFile(c.passwordFile())
	if err != nil {
		return fmt.Errorf("read the private Postgres's password: %w; restore that file, or set a new password as docs/install.md describes", err)
	}
	c.password = strings.TrimSpace(string(password))
	return c.account.adopt(c.dir)
}

// majorVersion is the version of Postgres that wrote the cluster, or anyMajor if there is no cluster yet.
func (c *cluster) majorVersion() (int, error) {
	if !exists(c.dir) {
		return anyMajor, nil
	}
	text, err := os.ReadFile(filepath.Join(c.dir, "PG_VERSION"))
	major, _ := strconv.Atoi(strings.TrimSpace(string(text)))
	if err == nil && major <= 0 {
		err = errors.New("PG_VERSION holds no version")
	}
	if err != nil {
		return 0, fmt.Errorf("%s is not a readable Postgres cluster (%w) and was left as it is; restore it, move it away, or pass another --data", c.dir, err)
	}
	return major, nil
}

func (c *cluster) create(ctx context.Context) error {
	c.removeDrafts()
	defer c.removeDrafts()
	draft, err := os.MkdirTemp(c.home, draftPrefix)
	if err != nil {
		return err
	}
	c.password = rand.Text()
	for _, path := range []string{c.passwordFile(), filepath.Join(draft, "password")} {
		if err := writeSecret(path, c.password); err != nil {
			return err
		}
	}
	if err := c.account.adopt(draft); err != nil {
		return err
	}
	initdb, err := c.run("initdb", draft, func(dir string) []string {
		return []string{
			"--pgdata", filepath.Join(dir, "cluster"), "--pwfile", filepath.Join(dir, "password"),
			"--username", role, "--auth", "scram-sha-256", "--encoding", "UTF8", "--locale", "C", "--data-checksums",
		}
	})
	if err != nil {
		return err
	}
	select {
	case <-ctx.Done():
		initdb.kill()
		return ctx.Err()
	case <-initdb.done:
	}
	if err := initdb.failure(); err != nil {
		return err
	}
	if err := os.Rename(filepath.Join(draft, "cluster"), c.dir); err != nil {
		return err
	}
	return errors.Join(syncFolder(c.home), syncFolder(filepath.Dir(c.home)))
}

// removeDrafts is best effort: a draft that stays is in nobody's way.
func (c *cluster) removeDrafts() {
	entries, _ := os.ReadDir(c.home)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), draftPrefix) {
			_ = os.RemoveAll(filepath.Join(c.home, entry.Name()))
		}
	}
}

// writeSecret durably writes a file that only its owner can read.
func writeSecret(path, secret string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = file.WriteString(secret + "\n")
	return errors.Join(err, file.Chmod(0o600), file.Sync(), file.Close())
}
