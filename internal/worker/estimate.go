package worker

import (
	"context"
	"fmt"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/book"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/settings"
)

// estimate brings one portfolio's tally up to its ledger, assesses it and applies its rules.
func (p *Pool) estimate(ctx context.Context, work *postgres.Work, s *settings.Settings, among selection) (bool, error) {
	job, err := work.ClaimEstimate(ctx, among.names, among.allBut)
	if err != nil || job == nil {
		return false, err
	}
	if err := p.assess(ctx, work, job, s.For(job.Portfolio)); err != nil {
		return false, fmt.Errorf("assessing %s: %w", job.Portfolio, err)
	}
	return true, nil
}

func (p *Pool) assess(ctx context.Context, work *postgres.Work, job *postgres.EstimateJob, portfolio settings.Portfolio) error {
	b, err := book.Open(job.Portfolio, nil, job.Ledger)
	if err != nil {
		return err
	}
	ledger := &b.Ledger
	tallyKey := keyOf(portfolio.Options.Above, portfolio.Options.Limit)
	tally, err := advanceTally(ctx, job, tallyKey, &portfolio, portfolio.Windows.Frame(ledger))
	if err != nil {
		return err
	}
	encoded, err := tally.Encode()
	if err != nil {
		return err
	}
	work.SaveTally(job, tallyKey, encoded)
	if ledger.Clock == 0 { // Every event is a void, or voided.
		return nil
	}

	known, err := tally.Experience(ledger, job.Events, &portfolio.Options, job.History(ctx))
	if err != nil {
		return err
	}
	var assessment *estimators.Assessment
	err = p.contain(job.Portfolio, func() error {
		defer work.KeepAlive(ctx)()
		assessment = estimators.Assess(known, portfolio.Options)
		return work.SaveAssessment(job, assessment, &known)
	})
	if err != nil {
		work.SaveFailure(job, err)
		return nil
	}
	return judge(ctx, work, job.Log, postgres.FromAssessment, portfolio.AssessmentRules(), assessment)
}

// judge applies the rules that one kind of worker looks after to an assessment.
func judge(ctx context.Context, work *postgres.Work, log postgres.Log, source postgres.Source, rules []alert.Rule, a *estimators.Assessment) error {
	open, err := work.Alerts(ctx, log, source, event.Forever)
	if err != nil {
		return err
	}
	read := func(c *alert.Condition) (float64, bool) { return a.Watched(c.Measure, c.Horizon, c.MinClaims) }
	work.SaveAlerts(log, source, alert.Judge(log.Portfolio, rules, open, event.At(*a.AsOf), read))
	return nil
}

// advanceTally reads only the claims that have changed, or that enter or leave a window.
func advanceTally(ctx context.Context, job *postgres.EstimateJob, key string, portfolio *settings.Portfolio, frame experience.Frame) (*experience.Tally, error) {
	tally := experience.NewTally(portfolio.Options.Above, portfolio.Options.Limit)
	if job.TallyKey == key {
		var err error
		if tally, err = experience.Decode(job.Tally); err != nil {
			return nil, err
		}
		if err := job.ClaimChanges(ctx, job.Done, tally.Count); err != nil {
			return nil, err
		}
	}
	return tally, tally.Slide(frame, job.History(ctx))
}
