package postgres

import (
	"context"
	"crypto/sha256"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// Reject is a rejected event as the API gives it.
type Reject struct {
	ID         int64     `json:"id"`
	Portfolio  string    `json:"portfolio"`
	Reason     string    `json:"reason"`
	Raw        string    `json:"raw"`
	ReceivedAt time.Time `json:"received_at"`
}

func queueRejects(batch *pgx.Batch, rejects []event.Reject) {
	if len(rejects) == 0 {
		return
	}
	var portfolios, reasons []string
	var digests, raws [][]byte
	seen := map[[sha256.Size]byte]bool{}
	for _, reject := range rejects {
		digest := sha256.Sum256(fmt.Appendf(nil, "%q%q%s", reject.Portfolio, reject.Reason, reject.Raw))
		if !seen[digest] {
			seen[digest] = true
			portfolios, reasons = append(portfolios, storable(reject.Portfolio, 256)), append(reasons, storable(reject.Reason, 1024))
			digests, raws = append(digests, digest[:]), append(raws, append([]byte{}, reject.Raw...))
		}
	}
	// With the same rejects in other orders, two batches would wait for each other.
	batch.Queue(`SELECT pg_advisory_xact_lock('rejects'::regclass::oid::bigint)`)
	batch.Queue(`
		INSERT INTO rejects (digest, portfolio, reason, raw)
		SELECT * FROM unnest($1::bytea[], $2::text[], $3::text[], $4::bytea[])
		ON CONFLICT (digest) DO UPDATE SET received_at = now()`, digests, portfolios, reasons, raws)
}

// storable cuts text to a length and replaces what a text column cannot hold.
func storable(text string, maxBytes int) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text[:min(len(text), maxBytes)], "\uFFFD"), "\x00", "\uFFFD")
}

// Rejects lists rejects with an id below before, newest first, of one portfolio or of all ("").
// Each shows at most event.MaxBytes of its text; the table has it whole.
func (s *Store) Rejects(ctx context.Context, portfolio string, before int64, limit int) ([]Reject, error) {
	rejects := []Reject{}
	var reject Reject
	var raw []byte
	err := each(ctx, s.pool, `
		SELECT id, portfolio, reason, substr(raw, 1, $4), received_at FROM rejects
		WHERE ($1 = '' OR portfolio = $1) AND id < $2 ORDER BY id DESC LIMIT $3`,
		[]any{storable(portfolio, 256), before, limit, event.MaxBytes},
		[]any{&reject.ID, &reject.Portfolio, &reject.Reason, &raw, &reject.ReceivedAt}, func() error {
			reject.Raw, reject.ReceivedAt = string(raw), reject.ReceivedAt.UTC()
			rejects = append(rejects, reject)
			return nil
		})
	return rejects, err
}
