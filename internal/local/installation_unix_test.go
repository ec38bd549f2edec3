//go:build unix

package local

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLinksToSomeProgramsLeadToTheRest(t *testing.T) {
	home, links := t.TempDir(), t.TempDir()
	for _, program := range []string{"postgres", "initdb", "pg_dump"} {
		require.NoError(t, os.WriteFile(filepath.Join(home, program), []byte("#!/bin/sh\necho 'postgres (PostgreSQL) 15.1'\n"), 0o700))
	}
	for _, program := range []string{"postgres", "initdb"} {
		require.NoError(t, os.Symlink(filepath.Join(home, program), filepath.Join(links, program)))
	}
	found, err := inspect(t.Context(), links)
	require.NoError(t, err)
	assert.FileExists(t, found.path("pg_dump"))
}
