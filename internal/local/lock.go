package local

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

var errInUse = errors.New("already in use by another ruinwatch process")

// lockFolder creates a private folder if need be, and claims it for this process.
// The system drops the lock when the process dies, so a crash leaves none behind.
func lockFolder(folder string) (*flock.Flock, error) {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, fmt.Errorf("create the data directory: %w; pass --data with a folder that you can write to", err)
	}
	lock := flock.New(filepath.Join(folder, "lock"))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("lock the data directory: %w; run as its owner, or pass another --data", err)
	}
	if !locked {
		return nil, fmt.Errorf("the data directory %s is %w; stop that one, or pass another --data", folder, errInUse)
	}
	return lock, nil
}
