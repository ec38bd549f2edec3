package postgres

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// groupStepsQuery is stepsQuery with the members' movements.
const groupStepsQuery = `
	SELECT ` + eventColumns + `, ends FROM (
		SELECT *, time AS at, false AS ends FROM ledger_events($1, $2) WHERE (time, version) > ($3, $4) AND time <= $5
		UNION ALL
		SELECT *, until, true FROM ledger_events($1, $2)
		WHERE until > time AND until > $3 AND until <= least($5, coalesce(greatest(
			(SELECT time FROM standing_events($1, $2) WHERE time IS NOT NULL ORDER BY time DESC LIMIT 1),
			(SELECT time FROM movements WHERE portfolio = $1 AND version <= $2 AND (retired <= $2) IS NOT TRUE ORDER BY time DESC LIMIT 1)
		), '-infinity'))
	) steps ORDER BY at`

// A handover is what one job of a member's has for its groups.
type handover struct {
	job       *LedgerJob
	groups    []string
	after     Mark
	movements *event.Packed
}

// HandOver replaces a member's movements after a mark, in each of its groups. Groups that it has left lose them.
func (tx *Tx) HandOver(job *LedgerJob, groups []string, after Mark, movements *event.Packed) {
	tx.handovers = append(tx.handovers, handover{job, groups, after, movements})
	if !slices.Equal(groups, job.Groups) {
		tx.writes.Queue(`UPDATE ledgers SET groups = $2 WHERE portfolio = $1`, job.id, append([]string{}, groups...))
	}
}

// feedGroups makes one new version of each group's log from the handovers. It takes the groups as ingest does, all at once.
func (tx *Tx) feedGroups(ctx context.Context) error {
	var groups []event.Event
	for _, h := range tx.handovers {
		for _, name := range slices.Concat(h.groups, h.job.Groups) {
			groups = append(groups, event.Event{Portfolio: name})
		}
	}
	if len(groups) == 0 {
		return nil
	}
	a := &appending{tx: tx.db, logs: map[string]*growingLog{}}
	if err := a.lockPortfolios(ctx, groups); err != nil {
		return err
	}
	for name, log := range a.logs {
		if log.id == 0 { // The member's own ledger must go on. Its movements are handed over when it is replayed.
			continue
		}
		var members []int32
		for _, h := range tx.handovers {
			if slices.Contains(h.groups, name) {
				if err := tx.copyMovements(ctx, log, &h); err != nil {
					return fmt.Errorf("handing %s to the group %s: %w", h.job.Portfolio, name, err)
				}
			} else if !slices.Contains(h.job.Groups, name) {
				continue
			}
			members = append(members, h.job.id)
			tx.writes.Queue(`
				UPDATE movements SET retired = $2
				WHERE member = $3 AND coalesce(until, time) >= $4 AND (coalesce(until, time) > $4 OR member_version > $5)
				  AND portfolio + 0 = $1 AND version < $2 AND retired IS NULL`, log.id, log.version, h.job.id, h.after.At.Time(), h.after.Version)
		}
		tx.writes.Queue(`
			WITH grown AS (
				UPDATE portfolios p SET version = $2, fed = $2, received_at = greatest(p.received_at, m.received_at), bulk_at = greatest(p.bulk_at, m.bulk_at)
				FROM (SELECT max(received_at) AS received_at, max(bulk_at) AS bulk_at FROM portfolios WHERE id = ANY($4)) m WHERE id = $1)
			INSERT INTO changes (portfolio, version, earliest) VALUES ($1, $2, least($3::timestamptz,
				(SELECT min(time - interval '1 microsecond') FROM movements WHERE portfolio = $1 AND retired = $2)))`,
			log.id, log.version, instant(log.earliest), members)
	}
	tx.notification.Events = true
	return nil
}

func (tx *Tx) copyMovements(ctx context.Context, group *growingLog, h *handover) error {
	columns := []string{"portfolio", "version", "member", "member_version", "id", "type", "ref", "amount", "time", "until"}
	_, err := tx.db.CopyFrom(ctx, pgx.Identifier{"movements"}, columns, pgx.CopyFromSlice(h.movements.Len(), func(i int) ([]any, error) {
		e := h.movements.At(i)
		group.note(&e)
		return []any{group.id, group.version, h.job.id, h.job.Version, e.ID, e.Type.String(), textOrNull(e.Ref), numeric(&e), instant(e.Time), instant(e.Until)}, nil
	}))
	return err
}

// HasCapital reports whether any capital event stands.
func (l Log) HasCapital(ctx context.Context) (has bool, err error) {
	err = l.db.QueryRow(ctx, `SELECT EXISTS (SELECT FROM standing_events($1, $2) WHERE type = 'capital')`, l.id, l.Version).Scan(&has)
	return has, err
}

// Member reads how another portfolio's estimate stands, without holding it. It is nil if that has no ledger.
// Its log is that portfolio's own events, without any members' movements.
func (l Log) Member(ctx context.Context, name string) (*EstimateJob, error) {
	job := &EstimateJob{Log: Log{db: l.db, Portfolio: name}}
	err := l.db.QueryRow(ctx, `
		SELECT p.id, l.version, l.events, l.state, e.tally_key, e.tally, e.version
		FROM portfolios p JOIN ledgers l ON l.portfolio = p.id JOIN estimates e ON e.portfolio = p.id WHERE name = $1 AND l.version > 0`, name).
		Scan(&job.id, &job.Version, &job.Events, &job.Ledger, &job.TallyKey, &job.Tally, &job.Done)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, nil
	}
	return job, err
}

// Overtaken reports whether an estimator has finished since a job that is not held was read, and so removed its changes.
func (job *EstimateJob) Overtaken(ctx context.Context) (overtaken bool, err error) {
	err = job.db.QueryRow(ctx, `SELECT version <> $2 FROM estimates WHERE portfolio = $1`, job.id, job.Done).Scan(&overtaken)
	return overtaken, err
}

// HandedOver gives the sum of a member's movements in each group that has any.
func (a *Audit) HandedOver(ctx context.Context) (map[string]decimal.Decimal, error) {
	sums := map[string]decimal.Decimal{}
	var group, sum string
	return sums, each(ctx, a.tx, `
		SELECT (SELECT name FROM portfolios WHERE id = portfolio), sum(CASE type WHEN 'claim' THEN -amount ELSE amount END)::text
		FROM movements WHERE member = $1 AND retired IS NULL GROUP BY portfolio`, []any{a.id}, []any{&group, &sum}, func() (err error) {
		sums[group], err = decimal.NewFromString(sum)
		return err
	})
}

// HasCapital reports whether any capital event stands at the ledger's version.
func (a *Audit) HasCapital(ctx context.Context) (bool, error) {
	return Log{db: a.tx, id: a.id, Version: a.Ledger.Version}.HasCapital(ctx)
}
