package postgres

import "github.com/ruinwatch/ruinwatch/internal/event"

// longClaim is how many rows a job reads of one claim before it leaves their sum for the next job.
const longClaim = 64

// longClaims finds the claims worth summing among payments that come in order of ref.
type longClaims struct {
	refs []string
	ref  string // being read
	rows int
}

func (c *longClaims) note(payment *event.Event) {
	if c == nil || payment.Ref == "" || payment.Occurred != 0 {
		return
	}
	if payment.Ref != c.ref {
		c.ref, c.rows = payment.Ref, 0
	}
	if c.rows++; c.rows == longClaim {
		c.refs = append(c.refs, c.ref)
	}
}

// sumLongClaims stores the sums of the long claims that a job has read. A sum stands in for a
// payment, so none is stored that is too large for one, or for a claim with a loss date.
func (tx *Tx) sumLongClaims(l Log) {
	if l.long == nil || l.long.refs == nil {
		return
	}
	tx.writes.Queue(`
		INSERT INTO claim_sums (portfolio, ref, version, id, time, amount, catastrophe)
		SELECT $1::integer, long.ref, $2::bigint, summed.* FROM (SELECT DISTINCT unnest($3::text[]) AS ref) long,
		LATERAL (SELECT (array_agg(id ORDER BY time, id COLLATE "C"))[1], min(time), sum(amount), min(nullif(catastrophe, '') COLLATE "C")
		         FROM claim_payments($1, $2, long.ref) HAVING count(occurred) = 0 AND abs(sum(amount)) < 10::numeric ^ $4::integer) summed
		ON CONFLICT (portfolio, ref) DO UPDATE SET (version, id, time, amount, catastrophe) =
			(excluded.version, excluded.id, excluded.time, excluded.amount, excluded.catastrophe)`,
		l.id, l.Version, l.long.refs, event.MaxWholeDigits)
}
