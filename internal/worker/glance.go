package worker

import (
	"context"
	"fmt"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/settings"
)

// glance keeps alerts prompt while portfolios queue for their assessments. It works out only what the rules
// of a waiting portfolio watch, and assesses it ahead of the queue if an alert would change its state.
func (p *Pool) glance(ctx context.Context, tx *postgres.Tx, s *settings.Settings, among selection) (bool, error) {
	job, err := tx.LeaseGlance(ctx, among.names, among.allBut)
	if err != nil || job == nil {
		return false, err
	}
	portfolio, err := settingsOf(ctx, s, job.Log)
	if err != nil {
		return false, err
	}
	tx.SaveGlance(job)
	urgent, err := p.isUrgent(ctx, tx, job, &portfolio)
	if err == nil && urgent {
		err = p.assess(ctx, tx, s, job, portfolio)
	}
	if err != nil {
		return false, fmt.Errorf("assessing %s: %w", job.Portfolio, err)
	}
	return true, nil
}

func (p *Pool) isUrgent(ctx context.Context, tx *postgres.Tx, job *postgres.EstimateJob, portfolio *settings.Portfolio) (bool, error) {
	rules := portfolio.AssessmentRules()
	if len(rules) == 0 || portfolio.Members != nil { // A group has no preview.
		return len(rules) > 0, nil
	}
	var horizons []float64
	for _, rule := range rules {
		horizon, given := estimators.Glanced(rule.Measure, rule.Horizon)
		if !given {
			return true, nil
		} else if horizon > 0 && !slices.Contains(horizons, horizon) {
			horizons = append(horizons, horizon)
		}
	}
	_, known, err := catchUp(ctx, job, portfolio)
	if err != nil || known == nil {
		return false, err
	}
	last, err := job.LastFit(ctx)
	if err != nil {
		return false, err
	}
	var figures *estimators.Assessment
	_ = p.contain(job.Portfolio, func() error { // The assessment will record a failure in its turn.
		figures = estimators.Glance(*known, portfolio.Options, last, horizons)
		return nil
	})
	if figures == nil {
		return false, nil
	}
	changes, err := apply(ctx, tx, job.Log, postgres.FromAssessment, rules, caseOf(job.Portfolio, portfolio, known, figures))
	return slices.ContainsFunc(changes, func(c alert.Change) bool { return c.State != c.Was || c.Dropped }), err
}
