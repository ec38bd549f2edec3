package postgres

import (
	"context"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// Source is the kind of worker that looks after an alert. It holds the portfolio while it does, so each alert is raised once.
type Source string

// The sources of alerts.
const (
	FromLedger     Source = "ledger"
	FromAssessment Source = "assessment"
	FromInterval   Source = "interval"
	FromWatchdog   Source = "watchdog"
)

func queryAlerts(ctx context.Context, db querier, conditions string, args ...any) ([]alert.Alert, error) {
	alerts := []alert.Alert{}
	var a alert.Alert
	err := each(ctx, db, `
		SELECT a.id, a.rule, coalesce(p.name, ''), a.state, a.since, a.fired_at, a.until, a.value, a.severity, a.condition,
		       a.history OR coalesce(said.history, false), a.withdrawn, a.retired, a.reason, said.explanation
		FROM alerts a LEFT JOIN portfolios p ON p.id = a.portfolio LEFT JOIN announcements said ON said.alert = a.id WHERE `+conditions, args,
		[]any{
			&a.ID, &a.Rule, &a.Portfolio, &a.State, (*instant)(&a.Since), (*instant)(&a.FiredAt), (*instant)(&a.Until),
			(*float64)(&a.Value), &a.Severity, &a.Condition, &a.History, &a.Withdrawn, &a.Retired, &a.Reason, &a.Explanation,
		}, func() error {
			alerts, a = append(alerts, a), alert.Alert{}
			return nil
		})
	return alerts, err
}

// Alerts gives a held portfolio's alerts from one source that are open, or ended at or after an instant.
func (tx *Tx) Alerts(ctx context.Context, log Log, source Source, from event.Instant) ([]alert.Alert, error) {
	return queryAlerts(ctx, tx.db, `a.portfolio = $1 AND source = $2 AND coalesce(until, 'infinity') >= $3 AND NOT withdrawn`,
		log.id, source, from.Time())
}

// SaveAlerts records changes to a held portfolio's alerts, and with them their notices. It follows SaveLedger or SaveAssessment.
func (tx *Tx) SaveAlerts(log Log, source Source, changes []alert.Change) {
	const withNotices = `
		INSERT INTO notices (portfolio, alert, body, assessment, past_clock)
		SELECT $9, saved.id, body, (SELECT assessment FROM estimates WHERE portfolio = $9),
		       (SELECT clock FROM ledgers WHERE portfolio = $9 AND clock < now() - $12::interval AND $10 <> 'watchdog')
		FROM saved, json_array_elements($11) WITH ORDINALITY n (body, place) ORDER BY place`
	for _, c := range changes {
		notices := c.Notices()
		args := []any{
			c.Severity, c.State, instant(c.Since), instant(c.FiredAt), instant(c.Until), float64(c.Value), c.History, c.Withdrawn,
			log.id, source, notices, historyAge,
		}
		switch {
		case c.Dropped:
			tx.writes.Queue(`DELETE FROM alerts WHERE id = $1`, c.ID)
		case c.Was == "":
			tx.writes.Queue(`WITH saved AS (
				INSERT INTO alerts (severity, state, since, fired_at, until, value, history, withdrawn, portfolio, source, rule, condition, reason)
				VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $13, $14, $15) RETURNING id)`+withNotices, append(args, c.Rule, c.Condition, c.Reason)...)
		default:
			tx.writes.Queue(`WITH saved AS (
				UPDATE alerts SET (severity, state, since, fired_at, until, value, history, withdrawn, condition, reason, retired) =
				                  ($1, $2, $3, $4, $5, $6, $7, $8, $14, $15, $16)
				WHERE id = $13 RETURNING id)`+withNotices, append(args, c.ID, c.Condition, c.Reason, c.Retired)...)
		}
		tx.notification.Alerts, tx.notification.Notices = true, tx.notification.Notices || len(notices) > 0
	}
	tx.changes = append(tx.changes, changes...)
}

// AlertFilter picks a page of alerts. Empty fields pick all.
type AlertFilter struct {
	Portfolio string
	State     alert.State
	Withdrawn bool // include those
	// The page starts after the alert with this start and id.
	BeforeSince event.Instant
	BeforeID    int64
	Limit       int
}

// Alerts lists alerts, newest first.
func (s *Store) Alerts(ctx context.Context, f AlertFilter) ([]alert.Alert, error) {
	if f.BeforeSince == 0 {
		f.BeforeSince = event.Forever
	}
	return queryAlerts(ctx, s.pool, `
		($1 = '' OR p.name = $1) AND ($2 = '' OR a.state = $2) AND ($3 OR NOT withdrawn) AND (a.since, a.id) < ($4, $5)
		ORDER BY a.since DESC, a.id DESC LIMIT $6`,
		f.Portfolio, f.State, f.Withdrawn, f.BeforeSince.Time(), f.BeforeID, f.Limit)
}
