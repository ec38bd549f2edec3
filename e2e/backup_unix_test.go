//go:build unix

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

func TestTheDocumentedBackupsRestore(t *testing.T) {
	t.Parallel()
	folder, first := t.TempDir(), release("testdata/releases/1")
	in := func(name string) string { return filepath.Join(folder, name) }
	original := start(t, "monitor", "serve", "--data", in("ruinwatch-data"))
	publish(t, original.nats, "fire", everyKind)
	figures := original.assessed("fire", 8).Figures
	old, restored := first.load(t), testrig.Postgres(t)
	fresh := start(t, "monitor", "serve", "--data", t.TempDir(), "--postgres", testrig.Postgres(t))

	page, err := os.ReadFile("../docs/backup.md")
	require.NoError(t, err)
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllSubmatch(page, -1) {
		shell := exec.CommandContext(t.Context(), "sh", "-ec", string(block[1]))
		path := strings.Join([]string{filepath.Dir(binary(t, "monitor")), postgresPrograms(t, old), os.Getenv("PATH")}, ":")
		shell.Dir, shell.Env = folder, append(os.Environ(), "PATH="+path, "OLD="+old, "NEW="+restored, "NATS="+fresh.nats)
		output, err := shell.CombinedOutput()
		require.NoError(t, err, "%s\n%s", block[1], output)
	}
	assert.Equal(t, figures, fresh.assessed("fire", 8).Figures)
	assert.Equal(t, first.read(t, "events.jsonl"), succeed(t, "monitor", "export", "--postgres", restored))
	const rest = `SELECT concat_ws(' ', (SELECT count(*) FROM alerts), (SELECT count(*) FROM deliveries), (SELECT count(*) FROM assessments))`
	assert.Equal(t, ask[string](t, old, rest), ask[string](t, restored, rest))

	refused := func(reason string, args ...string) {
		stdout, stderr, status := run(t, "monitor", args...)
		assert.Equal(t, 1, status, args)
		assert.Contains(t, stdout+stderr, reason)
	}
	refused("overwrites nothing", "backup", in("ruinwatch.dump"), "--data", in("ruinwatch-data"))
	refused("overwrites nothing", "restore", in("ruinwatch.dump"), "--data", in("restored-data"))
	dump, err := os.ReadFile(in("outside.dump"))
	require.NoError(t, err)
	refused("nothing was restored", "restore", file(t, "cut.dump", string(dump[:len(dump)/2])), "--data", in("cut"))
	left, _ := filepath.Glob(in("cut/*/*"))
	assert.Empty(t, left)
	refused("has not finished", "serve", "--data", in("cut"), "--listen", "127.0.0.1:0", "--nats-listen", "127.0.0.1:0")

	again := start(t, "monitor", "serve", "--data", in("restored-data"))
	publish(t, again.nats, "fire", `{"id":"new","type":"claim","time":"2025-01-11","amount":"5"}`)
	assert.Equal(t, "5", figures.Surplus.Sub(again.assessed("fire", 9).Surplus).String())

	execute(t, restored, `UPDATE events SET amount = amount + 1 WHERE id = 'c1'`)
	refused("odd: DIFFERS", "verify", "--postgres", restored)
	assert.Contains(t, succeed(t, "monitor", "verify", "--repair", "--postgres", restored), "odd: repaired")
	_, said, status := run(t, "monitor", "verify", "--postgres", restored)
	assert.Zero(t, status)
	assert.Contains(t, said, "checked only in part", "no monitor has assessed it since the repair")
}
