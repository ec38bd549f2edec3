package postgres

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// setAsideFor is how long a portfolio whose job failed stays out of its queue.
const setAsideFor = 5 * time.Second

const tooManyConnections = "53300"

func isCode(err error, prefixes ...string) bool {
	refusal, ok := errors.AsType[*pgconn.PgError](err)
	return ok && slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(refusal.Code, prefix) })
}

// IsOutage reports whether an error is the database's or the network's, and so says nothing of the work in hand.
func IsOutage(err error) bool {
	// By class: the connection, the transaction's state, a deadlock, resources, a lock, an operator, the system.
	return isCode(err, "08", "25", "40", "53", "55", "57", "58") || errors.As(err, new(net.Error)) || errors.Is(err, pgconn.ErrConnClosed) ||
		errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) || errors.Is(err, context.Canceled) || errors.Is(err, ErrUnreachable)
}

// A Lease is a portfolio's place in the queue of ledgers or of assessments.
type Lease struct {
	Portfolio string
	id        int32
	ledger    bool // or else the assessment
}

// Leases lists what the transaction has taken from those queues.
func (tx *Tx) Leases() []Lease { return tx.leases }

// SetAside keeps a portfolio whose job failed from blocking its queue. The portfolio shows the
// failure, in place of an assessment that is out of date, until it has been assessed again.
func (s *Store) SetAside(ctx context.Context, lease Lease, failure error) error {
	batch, wait := &pgx.Batch{}, setAsideFor
	if lease.ledger { // The assessment waits longer, so that it clears no failure which still stands.
		batch.Queue(`UPDATE ledgers SET retry_at = clock_timestamp() + $2::interval WHERE portfolio = $1`, lease.id, wait)
		wait *= 2
	}
	// The empty key has the tally made afresh from the log, and generation 0 has that done even with no new event.
	batch.Queue(`
		UPDATE estimates SET failure = $2, assessment = NULL, tally_key = '', generation = 0, retry_at = clock_timestamp() + $3::interval
		WHERE portfolio = $1`, lease.id, storable(failure.Error(), 1024), wait)
	queueNotification(batch, Notification{Portfolios: []string{lease.Portfolio}})
	if err := s.pool.SendBatch(ctx, batch).Close(); err != nil {
		return fmt.Errorf("setting %s aside: %w", lease.Portfolio, err)
	}
	return nil
}
