package worker

import (
	"context"
	"fmt"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/settings"
)

// interval adds the intervals to one portfolio's current assessment, and applies the rules on them.
func (p *Pool) interval(ctx context.Context, tx *postgres.Tx, s *settings.Settings, among selection) (bool, error) {
	job, err := tx.LeaseInterval(ctx, among.names, among.allBut)
	if err != nil || job == nil {
		return false, err
	}
	portfolio := s.For(job.Portfolio)
	tx.FinishInterval(job)
	// If this fails the main figures stand, the failure is logged and counted, and the rules on intervals are blind.
	_ = p.contain(job.Portfolio, func() error {
		if portfolio.Members != nil { // Its assessment says why it has none.
			return nil
		}
		defer tx.KeepAlive(ctx)()
		tally, err := experience.Decode(job.Tally)
		if err != nil {
			return fmt.Errorf("reading the tally: %w", err)
		}
		job.Experience.Claims = tally.Sizes
		estimators.AddUncertainty(job.Assessment, job.Experience, portfolio.Options)
		return tx.SaveInterval(job)
	})
	changes, err := apply(ctx, tx, job.Log, postgres.FromInterval, portfolio.IntervalRules(), caseOf(job.Portfolio, &portfolio, &job.Experience, job.Assessment))
	tx.SaveAlerts(job.Log, postgres.FromInterval, changes)
	return true, err
}
