package stream

import (
	"context"
	"errors"
	"slices"

	"github.com/nats-io/nats.go/jetstream"
)

// ErrMoved says that the stream may not be the one that was joined, so that the reader must join again.
var ErrMoved = errors.New("the stream may have been restored or bound anew")

// Trim removes the messages that this reader has seen into the log. The consumer's word is not enough: after a restore
// of the stream, the numbers that it has acknowledged are given to new messages. A work queue would trim itself, but
// with a sync of the disk for each message, which more than halves the messages that NATS can take.
func (r *Reader) Trim(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	at, err := r.Conn.position(ctx)
	if err != nil {
		return err
	}
	info := at.stream.CachedInfo()
	if at.pastEnd() || r.Conn.nats.Stats().Reconnects != r.reconnects || at.consumer.Config.Metadata[ownerKey] != r.Setup.Owner.ID {
		return ErrMoved
	}
	through := min(r.stored.Load(), at.consumer.AckFloor.Stream)
	if !at.trimmed() || info.State.Msgs == 0 || through < info.State.FirstSeq || through == 0 {
		return nil
	}
	options := []jetstream.StreamPurgeOpt{jetstream.WithPurgeSequence(through + 1)}
	// A purge by subject goes message by message, so it is only for a stream that takes others' messages too.
	if ours := r.Conn.Namespace.subjects(); !slices.Equal(info.Config.Subjects, []string{ours}) || len(info.Config.Sources) > 0 {
		options = append(options, jetstream.WithPurgeSubject(ours))
	}
	return at.stream.Purge(ctx, options...)
}
