package postgres

import (
	"context"
	"encoding/json"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// News tells every process what a transaction changed. It only spares them a wait: they also look for themselves.
type News struct {
	Events      bool     `json:"events,omitempty"`
	Ledgers     bool     `json:"ledgers,omitempty"`
	Assessments bool     `json:"assessments,omitempty"`
	Notices     bool     `json:"notices,omitempty"`
	Deliveries  bool     `json:"deliveries,omitempty"`
	Rejects     bool     `json:"rejects,omitempty"`
	Alerts      bool     `json:"alerts,omitempty"`
	Settings    bool     `json:"settings,omitempty"`
	Portfolios  []string `json:"portfolios,omitempty"` // whose figures changed
}

func queueNews(batch *pgx.Batch, news News) {
	if payload, _ := json.Marshal(news); string(payload) != "{}" {
		batch.Queue(`SELECT pg_notify('ruinwatch', $1)`, string(payload))
	}
}

// Listen passes on news until the context or the connection ends. It
// starts with news of every kind, for whatever was missed before.
func (s *Store) Listen(ctx context.Context, hear func(News)) error {
	conn, err := s.connect(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close(ctx) }()
	if _, err := conn.Exec(ctx, `LISTEN ruinwatch`); err != nil {
		return err
	}
	hear(News{Events: true, Ledgers: true, Assessments: true, Notices: true, Deliveries: true, Rejects: true, Alerts: true, Settings: true})
	for {
		quiet, cancel := context.WithTimeout(ctx, silenceLimit/2)
		notification, err := conn.WaitForNotification(quiet)
		if cancel(); pgconn.Timeout(err) && ctx.Err() == nil { // No news may mean no connection.
			if err = conn.Ping(ctx); err == nil {
				continue
			}
		}
		if err != nil {
			return err
		}
		var news News
		if json.Unmarshal([]byte(notification.Payload), &news) == nil {
			hear(news)
		}
	}
}
