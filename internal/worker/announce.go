package worker

import (
	"cmp"
	"context"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/notice"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/settings"
)

// announce explains a portfolio's notices and hands them to the receivers. A notice of resolving goes only after one of firing.
func (p *Pool) announce(ctx context.Context, work *postgres.Work, s *settings.Settings, job *postgres.NoticeJob) error {
	firing := map[int64]*notice.Notice{} // by alert, as this job has left it
	for i := range job.Notices {
		d := &job.Notices[i]
		announced, seen := firing[d.ID]
		if !seen {
			announced = d.Announced
		}
		switch firing[d.ID] = nil; {
		case d.State == alert.Resolved && announced != nil:
			d.Explanation, d.RaisedAt = new(*announced.Explanation), announced.RaisedAt
			d.Summary = notice.Summary(&d.Alert)
		case d.State == alert.Resolved || d.Outdated:
			work.Suppress(job, d)
			continue
		default:
			if err := p.explain(ctx, work, job, d); err != nil {
				return err
			}
			d.RaisedAt, d.URL, firing[d.ID] = d.MadeAt, link(cmp.Or(s.URL, p.outside.URL), &d.Alert), &d.Notice
		}
		work.Announce(job, d, s.ReceiverKeys())
	}
	return nil
}

func (p *Pool) explain(ctx context.Context, work *postgres.Work, job *postgres.NoticeJob, d *postgres.Draft) error {
	evidence, err := job.Evidence(ctx, d)
	if postgres.IsOutage(err) {
		return err
	}
	d.Explanation = &alert.Explanation{Summary: notice.Summary(&d.Alert), Cause: "The cause could not be worked out."}
	_ = p.contain(job.Portfolio, func() error { // The notice goes out regardless.
		if err != nil {
			return err
		}
		defer work.KeepAlive(ctx)()
		d.Explanation = notice.Explain(&d.Alert, evidence)
		return nil
	})
	return nil
}

func link(dashboard string, a *alert.Alert) string {
	page := "portfolios/" + a.Portfolio
	if a.Measure == alert.Rejects {
		page = "rejects"
	} else if a.Portfolio == "" {
		page = ""
	}
	return strings.TrimRight(dashboard, "/") + "/#/" + page
}
