package local

import (
	"context"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnUnfinishedRestoreServesNothingUntilItIsDoneAgain(t *testing.T) {
	t.Parallel()
	source, target, dump := t.TempDir(), t.TempDir(), filepath.Join(t.TempDir(), "dump")
	query(t, startPostgres(t, source).URL(), `CREATE TABLE kept AS SELECT 'figure' AS it; SELECT it FROM kept`)
	require.NoError(t, Backup(t.Context(), source, dump))

	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	require.Error(t, Restore(interrupted, target, dump))
	_, err := StartPostgres(t.Context(), target, nil)
	require.ErrorContains(t, err, "has not finished")
	_, _, err = VisitPostgres(t.Context(), target)
	require.ErrorContains(t, err, "has not finished")

	require.NoError(t, os.MkdirAll(filepath.Join(target, "restore-draft-1", "postgres", "cluster"), 0o700)) // as a kill leaves it
	require.NoError(t, Restore(t.Context(), target, dump))
	assert.Empty(t, restoreDrafts(target))
	assert.Equal(t, "figure", query(t, startPostgres(t, target).URL(), `SELECT it FROM kept`))
}
