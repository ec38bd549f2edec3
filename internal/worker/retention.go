package worker

import (
	"context"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/settings"
)

const thinEvery = time.Minute

// thinning gives the pass that drops what is no longer kept. Once it has caught up, it looks again only now and then.
func (p *Pool) thinning() func(context.Context) (bool, error) {
	var next time.Time
	return func(ctx context.Context) (more bool, err error) {
		if time.Now().Before(next) {
			return false, nil
		}
		if more, err = p.working(thin)(ctx); !more && err == nil {
			next = time.Now().Add(thinEvery)
		}
		return more, err
	}
}

func thin(ctx context.Context, tx *postgres.Tx, s *settings.Settings) (bool, error) {
	return tx.Thin(ctx, s.ReceiverKeys())
}
