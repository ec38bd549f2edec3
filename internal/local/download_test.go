//go:build unix

package local

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var quiet = slog.New(slog.DiscardHandler)

func versionScript(version string) string {
	return "#!/bin/sh\necho 'postgres (PostgreSQL) " + version + "'\n"
}

// archiveOf packs a pretend Postgres 16 under the given file names.
func archiveOf(t *testing.T, names ...string) []byte {
	t.Helper()
	var packed bytes.Buffer
	zipped := gzip.NewWriter(&packed)
	entries := tar.NewWriter(zipped)
	script := versionScript("16.14")
	for _, name := range names {
		require.NoError(t, entries.WriteHeader(&tar.Header{Name: name, Mode: 0o755, Size: int64(len(script))}))
		_, err := entries.Write([]byte(script))
		require.NoError(t, err)
	}
	require.NoError(t, entries.Close())
	require.NoError(t, zipped.Close())
	return packed.Bytes()
}

// bareMachine hides every installed Postgres, and gives an empty cache and a mirror that serves
// an archive beside the checksum of published.
func bareMachine(t *testing.T, archive, published []byte) (cache string, mirror *httptest.Server) {
	t.Helper()
	mirror = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case archive == nil || !strings.HasPrefix(r.URL.Path, "/16.14.0/postgresql-16.14.0-"):
			http.NotFound(w, r)
		case strings.HasSuffix(r.URL.Path, ".tar.gz.sha256"):
			fmt.Fprintf(w, "%x  postgresql.tar.gz\n", sha256.Sum256(published))
		default:
			_, _ = w.Write(archive)
		}
	}))
	t.Cleanup(mirror.Close)
	t.Setenv(mirrorVariable, mirror.URL)
	t.Setenv(binVariable, "")
	t.Setenv("PATH", "")
	cache = t.TempDir()
	patterns, folder := installPatterns, cacheFolder
	t.Cleanup(func() { installPatterns, cacheFolder = patterns, folder })
	installPatterns, cacheFolder = nil, func() (string, error) { return cache, nil }
	return cache, mirror
}

func TestDownloadIsKeptForLaterStarts(t *testing.T) {
	archive := archiveOf(t, "top/bin/postgres", "top/bin/initdb")
	cache, mirror := bareMachine(t, archive, archive)
	first, err := obtainPostgres(t.Context(), anyMajor, quiet)
	require.NoError(t, err)
	assert.Equal(t, 16, first.major)
	assert.Contains(t, first.bin, cache)

	mirror.Close()
	second, err := obtainPostgres(t.Context(), 16, quiet)
	require.NoError(t, err)
	assert.Equal(t, first, second)
}

func TestFailedDownloadLeavesNothingAndSaysWhatToInstall(t *testing.T) {
	good, stray := archiveOf(t, "top/bin/postgres", "top/bin/initdb"), archiveOf(t, "top/../stray")
	for complaint, test := range map[string]struct{ archive, published []byte }{
		"404 Not Found":  {nil, nil},
		"checksum":       {good[:len(good)/2], good},
		"invalid header": {[]byte("a proxy's sign-in page"), []byte("a proxy's sign-in page")},
		"escapes":        {stray, stray},
	} {
		t.Run(complaint, func(t *testing.T) {
			cache, _ := bareMachine(t, test.archive, test.published)
			_, err := obtainPostgres(t.Context(), anyMajor, quiet)
			require.Error(t, err)
			assert.Contains(t, strings.ReplaceAll(err.Error(), cache, ""), complaint)
			assert.ErrorContains(t, err, "sudo apt-get install postgresql\n")
			left, err := os.ReadDir(cache)
			require.NoError(t, err)
			assert.Empty(t, left)
		})
	}
}

func TestInstalledVersionFollowsTheCluster(t *testing.T) {
	bareMachine(t, nil, nil)
	packages := t.TempDir()
	for _, version := range []string{"12", "15", "17"} {
		require.NoError(t, os.Mkdir(filepath.Join(packages, version), 0o755))
		for _, program := range []string{"postgres", "initdb"} {
			require.NoError(t, os.WriteFile(filepath.Join(packages, version, program), []byte(versionScript(version+".1")), 0o755))
		}
	}
	installPatterns = []string{filepath.Join(packages, "1[27]")}
	t.Setenv("PATH", filepath.Join(packages, "15"))
	for clusterMajor, want := range map[int]int{anyMajor: 17, 15: 15, 12: 12} {
		found, err := obtainPostgres(t.Context(), clusterMajor, quiet)
		require.NoError(t, err)
		assert.Equal(t, want, found.major)
	}

	t.Setenv(binVariable, filepath.Join(packages, "15"))
	found, err := obtainPostgres(t.Context(), anyMajor, quiet)
	require.NoError(t, err)
	assert.Equal(t, 15, found.major)
	_, err = obtainPostgres(t.Context(), 17, quiet)
	assert.ErrorContains(t, err, "it holds version 15")
}

func TestAMissingLibraryIsNamed(t *testing.T) {
	archive := archiveOf(t, "top/bin/postgres", "top/bin/initdb")
	for _, test := range []struct{ program, complaint, library string }{
		{"postgres", "postgres: error while loading shared libraries: libxml2.so.2: cannot open shared object file", "libxml2.so.2"},
		{"postgres", "postgres: /lib/libc.so.6: version `GLIBC_2.34' not found (required by postgres)", "GLIBC_2.34"},
		{"initdb", "dyld[7]: Library not loaded: /opt/homebrew/opt/openssl@3/lib/libssl.3.dylib", "/opt/homebrew/opt/openssl@3/lib/libssl.3.dylib"},
	} {
		bareMachine(t, archive, archive)
		found, err := obtainPostgres(t.Context(), anyMajor, quiet)
		require.NoError(t, err)
		script := "#!/bin/sh\n/bin/cat >&2 <<'END'\n" + test.complaint + "\nEND\nexit 127\n"
		require.NoError(t, os.WriteFile(found.path(test.program), []byte(script), 0o755))
		_, err = obtainPostgres(t.Context(), anyMajor, quiet)
		assert.ErrorContains(t, err, "lacks a library that it needs: "+test.library+"\n")
		assert.ErrorContains(t, err, "sudo apt-get install postgresql\n")
	}
}
