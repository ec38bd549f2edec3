package worker

import (
	"context"
	"fmt"

	"github.com/ruinwatch/ruinwatch/internal/book"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/settings"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// settingsOf gives a portfolio's settings, without the rules that it is exempt from as a member with no capital.
func settingsOf(ctx context.Context, s *settings.Settings, log postgres.Log) (settings.Portfolio, error) {
	return exempted(ctx, s.For(log.Portfolio), log)
}

func exempted(ctx context.Context, portfolio settings.Portfolio, log postgres.Log) (settings.Portfolio, error) {
	err := portfolio.Exempt(func() (bool, error) { return log.HasCapital(ctx) })
	return portfolio, err
}

// gather reads each member's experience as far as its ledger has come, so a group never waits for their assessments.
func gather(ctx context.Context, s *settings.Settings, group postgres.Log) (*estimators.Group, error) {
	g := &estimators.Group{Options: s.For(group.Portfolio).Options}
	for _, name := range s.Within(group.Portfolio) {
		portfolio := s.For(name)
		known, err := memberExperience(ctx, group, name, &portfolio)
		switch {
		case err != nil:
			return nil, fmt.Errorf("its member %s: %w", name, err)
		case known != nil:
			g.Add(estimators.Member{Name: name, Experience: *known, Options: portfolio.Options, TrustsSilence: portfolio.TrustsSilence, Within: s.Within(name)})
		case portfolio.Members == nil:
			g.Missing = append(g.Missing, name)
		}
	}
	return g, nil
}

func memberExperience(ctx context.Context, group postgres.Log, name string, portfolio *settings.Portfolio) (*experience.Experience, error) {
	const tries = 3
	for try := 1; ; try++ {
		job, err := group.Member(ctx, name)
		switch {
		case err != nil || job == nil:
			return nil, err
		case portfolio.Members != nil:
			return ownExperience(ctx, job, portfolio)
		case try == tries: // Counting afresh reads no changes.
			job.TallyKey = ""
		}
		_, known, err := catchUp(ctx, job, portfolio)
		if err != nil || try == tries {
			return known, err
		}
		if overtaken, err := job.Overtaken(ctx); err != nil || !overtaken {
			return known, err
		}
	}
}

// ownExperience is that of a group's own events, taken to the group's clock.
func ownExperience(ctx context.Context, job *postgres.EstimateJob, portfolio *settings.Portfolio) (*experience.Experience, error) {
	b, err := book.Open(job.Portfolio, nil, job.Ledger)
	if err != nil || b.Ledger.Clock == 0 {
		return nil, err
	}
	var own event.Packed
	err = job.Steps(ctx, 0, event.Forever, func(step *surplus.Step) {
		if !step.Ends {
			own.Add(&step.Event)
		}
	})
	if err != nil || own.Len() == 0 {
		return nil, err
	}
	own.Add(&event.Event{Portfolio: job.Portfolio, Type: event.Tick, Time: b.Ledger.Clock})
	log, err := history.NewMemory(ctx, job.Portfolio, &own, history.Split(&own)[job.Portfolio], func(*event.Event) {})
	if err != nil {
		return nil, err
	}
	ledger, err := log.Fold(ctx, func(*surplus.Stretch) {}, func(*surplus.Ledger) {})
	tally := experience.NewTally(portfolio.Options.Above, portfolio.Options.Limit)
	if err == nil {
		err = tally.Slide(ctx, portfolio.Windows.Frame(ledger), log.Final())
	}
	if err != nil {
		return nil, err
	}
	known, err := tally.Experience(ctx, ledger, job.Events, false, log.Final())
	return &known, err
}
