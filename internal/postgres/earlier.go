package postgres

import (
	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/reinsurance"
)

// netStepsQuery is stepsQuery with the earlier payments of each claim, which it reads once for each ref. Of the
// payments at one instant, those of a later version come later, as a ledger may hold the others already.
const netStepsQuery = `
	SELECT ` + eventColumns + `, ends, ` + earlierColumns + ` FROM (
		SELECT *, NULL::numeric AS earlier_total, NULL::timestamptz AS earlier_first,
		       NULL::timestamptz AS earlier_occurred, NULL::text COLLATE "C" AS earlier_catastrophe
		FROM (` + stepsUnion + `) plain WHERE type <> 'claim' OR ref IS NULL
		UNION ALL
		SELECT payments.* FROM (
			SELECT DISTINCT ref FROM events
			WHERE portfolio = $1 AND (time, version) > ($3, $4) AND time <= $5 AND type || '' = 'claim' AND ref IS NOT NULL) seen,
		LATERAL (SELECT *, time AS at, false AS ends,
		                sum(amount) OVER w, min(time) OVER w AS first, min(occurred) OVER w AS lost, min(catastrophe COLLATE "C") OVER w AS code
		         FROM standing_events($1, $2) WHERE type = 'claim' AND ref = seen.ref
		         WINDOW w AS (ORDER BY time, version, id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)) payments
		WHERE (time, version) > ($3, $4) AND time <= $5
	) steps ORDER BY at`

const earlierColumns = `coalesce(earlier_total, 0)::text, earlier_first, earlier_occurred, coalesce(earlier_catastrophe, '')`

// earlierRow receives earlierColumns.
type earlierRow struct {
	total string
	claim reinsurance.Claim
}

func (r *earlierRow) targets() []any {
	return []any{&r.total, (*instant)(&r.claim.First), (*instant)(&r.claim.Occurred), &r.claim.Catastrophe}
}

func (r *earlierRow) read() (claim reinsurance.Claim, err error) {
	if r.claim.First != 0 {
		claim = r.claim
		claim.Total, err = decimal.NewFromString(r.total)
	}
	return claim, err
}
