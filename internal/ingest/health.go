package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/stream"
)

// stallAfter leaves time for the messages of a dead process to be delivered again.
const stallAfter = 30 * time.Second

// The things that can stop ingest, with the most telling first.
const (
	setup = iota
	writes
	progress
)

// health holds why ingest is stalled, in words that anyone may read.
type health struct {
	mutex  sync.Mutex
	causes [progress + 1]string

	oldest uint64 // the number of the first message that waits, or 0
	since  time.Time
}

func (h *health) set(part int, cause string) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.causes[part] = cause
}

// Stalled says why events are not reaching the log, or nothing.
func (in *Ingest) Stalled() string {
	in.health.mutex.Lock()
	defer in.health.mutex.Unlock()
	return cmp.Or(in.health.causes[:]...)
}

func setupCause(err error) string {
	switch {
	case err == nil:
		return ""
	case errors.Is(err, stream.ErrForeign): // The rest names hosts.
		return stream.ErrForeign.Error()
	}
	return err.Error()
}

// watch finds a stall of any cause by its effect, whichever process has the turn.
func (in *Ingest) watch(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(2 * time.Second):
		}
		oldest, _, err := in.Stream.Oldest(ctx)
		in.health.observe(time.Now(), oldest, err)
	}
}

// observe is for one goroutine. Not knowing is no progress.
func (h *health) observe(now time.Time, oldest uint64, err error) {
	if h.since.IsZero() || err == nil && (oldest == 0 || oldest != h.oldest) {
		h.oldest, h.since = oldest, now
	}
	switch still := now.Sub(h.since).Round(time.Second); {
	case still < stallAfter:
		h.set(progress, "")
	case err != nil:
		h.set(progress, fmt.Sprintf("no progress has been seen for %s, and NATS does not say what waits: %v", still, err))
	default:
		h.set(progress, fmt.Sprintf("message %d of the stream has been next for %s, and is not stored", oldest, still))
	}
}
