package postgres

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
)

// ErrNoAlert is an ErrNotFound.
var ErrNoAlert = fmt.Errorf("%w alert", ErrNotFound)

// Action is what a person does about an alert.
type Action string

// The actions. Acknowledging holds back no notice.
const (
	Acknowledge Action = "acknowledge"
	Silence     Action = "silence"
	Unsilence   Action = "unsilence"
)

const (
	// responsesShown is the most that come with one alert.
	responsesShown = 20
	// ofItsRule is true of a response r to the rule and portfolio of an alert a. An edited rule is another rule.
	ofItsRule = `r.portfolio = a.portfolio AND r.rule = a.rule AND r.condition = a.condition::jsonb`
	silencing = `r.in_force AND r.until > clock_timestamp() AND ` + ofItsRule
	// silenced is true of a notice n of an alert a. It goes by the notice's severity, since the alert's may have changed again.
	silenced = `EXISTS (SELECT FROM responses r WHERE ` + silencing + ` AND r.severity = n.body->>'severity')`
)

// Response is one action on an alert. Its times are on the wall clock.
type Response struct {
	Action  Action `json:"action"`
	Comment string `json:"comment"`
	// Severity is the alert's at the time.
	Severity string     `json:"severity"`
	Until    *time.Time `json:"until,omitempty"`
	MadeAt   time.Time  `json:"made_at"`
}

// Handling is what people have done about an alert. The first two count only at its present severity.
type Handling struct {
	Acknowledged  bool       `json:"acknowledged,omitempty"`
	SilencedUntil *time.Time `json:"silenced_until,omitempty"`
	Responses     []Response `json:"responses,omitempty"` // newest first
}

// Respond records an action on an alert. A silence, or its lifting, replaces the one in force.
func (s *Store) Respond(ctx context.Context, id int64, action Action, comment string, until *time.Time) error {
	return pgx.BeginFunc(ctx, s.pool, func(db pgx.Tx) error {
		var replaced bool
		var made int64
		batch := &pgx.Batch{}
		batch.Queue(`SELECT pg_advisory_xact_lock('responses'::regclass::oid::bigint)`)
		batch.Queue(`
			WITH replaced AS (
				UPDATE responses r SET in_force = false FROM alerts a
				WHERE a.id = $1 AND $2::text <> 'acknowledge' AND r.in_force AND r.severity = a.severity AND `+ofItsRule+` RETURNING 1)
			SELECT count(*) > 0 FROM replaced`, id, action).QueryRow(func(row pgx.Row) error { return row.Scan(&replaced) })
		if err := db.SendBatch(ctx, batch).Close(); err != nil {
			return err
		}
		if action == Unsilence && !replaced {
			return fmt.Errorf("%w silence in force", ErrNotFound)
		}
		batch = &pgx.Batch{}
		batch.Queue(`
			INSERT INTO responses (alert, portfolio, rule, condition, severity, since, action, comment, until, in_force)
			SELECT id, portfolio, rule, condition::jsonb, severity, since, $2::text, $3,
			       CASE WHEN $2 = 'unsilence' THEN clock_timestamp() ELSE $4 END, $2 <> 'acknowledge'
			FROM alerts WHERE id = $1 RETURNING id`, id, action, comment, until).QueryRow(func(row pgx.Row) error { return row.Scan(&made) })
		queueNotification(batch, Notification{Alerts: true})
		err := db.SendBatch(ctx, batch).Close()
		if errors.Is(err, pgx.ErrNoRows) {
			return ErrNoAlert
		}
		return err
	})
}

// Handlings gives the handling of some alerts, by id. It includes a silence that was set on an earlier breach of the rule.
func (s *Store) Handlings(ctx context.Context, ids []int64) (map[int64]Handling, error) {
	handlings := map[int64]Handling{}
	var id int64
	var r Response
	var counts, silences bool
	err := each(ctx, s.pool, `
		SELECT a.id, r.action, r.comment, r.severity, r.until AT TIME ZONE 'UTC', r.made_at AT TIME ZONE 'UTC', r.severity = a.severity, `+silencing+`
		FROM alerts a JOIN responses r ON r.portfolio = a.portfolio AND r.rule = a.rule
		WHERE a.id = ANY($1) AND (r.alert = a.id OR r.since = a.since AND `+ofItsRule+` OR a.state <> 'resolved' AND `+silencing+`)
		ORDER BY r.id DESC`, []any{ids}, []any{&id, &r.Action, &r.Comment, &r.Severity, &r.Until, &r.MadeAt, &counts, &silences},
		func() error {
			h := handlings[id]
			h.Acknowledged = h.Acknowledged || counts && r.Action == Acknowledge
			if counts && silences {
				h.SilencedUntil = r.Until
			}
			if len(h.Responses) < responsesShown {
				h.Responses = append(h.Responses, r)
			}
			handlings[id], r = h, Response{}
			return nil
		})
	return handlings, err
}

// Withhold keeps a silenced notice's words for the page. To the receivers nothing was said, so they hear of no resolving either.
func (tx *Tx) Withhold(job *NoticeJob, d *Draft) {
	tx.writes.Queue(`INSERT INTO announcements (alert, history, explanation, ended_at) VALUES ($1, false, $2, '-infinity') ON CONFLICT DO NOTHING`,
		d.ID, d.Explanation)
	tx.discard(job, d)
}

// EndSilence takes a silence that has run out, if there is one, and makes a notice of what still fires under it.
func (tx *Tx) EndSilence(ctx context.Context) (found bool, err error) {
	var id int64
	err = tx.db.QueryRow(ctx, `SELECT id FROM responses WHERE in_force AND until <= now() LIMIT 1 FOR UPDATE SKIP LOCKED`).Scan(&id)
	if errors.Is(err, pgx.ErrNoRows) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	// The lock puts this notice before any of the alert's resolving.
	firing, err := queryAlerts(ctx, tx.db, `
		a.state = 'firing' AND EXISTS (SELECT FROM responses r WHERE r.id = $1 AND r.severity = a.severity AND `+ofItsRule+`) FOR SHARE OF a`, id)
	for _, a := range firing {
		tx.writes.Queue(`INSERT INTO notices (portfolio, alert, body) SELECT portfolio, id, $2 FROM alerts WHERE id = $1`, a.ID, a)
	}
	tx.writes.Queue(`UPDATE responses SET in_force = false WHERE id = $1`, id)
	tx.notification.Alerts, tx.notification.Notices = true, len(firing) > 0
	return true, err
}
