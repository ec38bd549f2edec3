// Package board makes the report for a board of directors: one page of HTML, from what is stored of a portfolio or a group.
package board

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/reinsurance"
	"github.com/ruinwatch/ruinwatch/internal/settings"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

const (
	// DefaultPeriod is a quarter, in years.
	DefaultPeriod = 0.25
	chartPoints   = 400
	mostAlerts    = 1000
	largestClaims = 3
)

// ParsePeriod reads the length of the period that a report looks back on.
func ParsePeriod(text string) (float64, error) {
	period, err := years.Parse(text)
	if err == nil && (period < 1/years.Days || period > 10) {
		err = fmt.Errorf("%.40q is not from 1d to 10y", text)
	}
	return period, err
}

// Report is what a report is made from.
type Report struct {
	// Assessment is the current one, and before the one that stood at the period's start, or else the first. Either may be nil.
	Assessment, before *estimators.Assessment

	book     postgres.Portfolio
	settings settings.Portfolio
	made     time.Time
	// The period runs from start to the book's clock.
	start   event.Instant
	flows   postgres.Flows
	path    []surplus.Point
	largest *postgres.RecentClaims
	// alerts are those that fired and held at some time in the period, the firing ones first.
	alerts   []alert.Alert
	outcomes []outcome
	// parts are the book itself and, of a group, every portfolio within it that has events.
	parts []part
}

// A part has flows only if it is reinsured.
type part struct {
	postgres.Portfolio
	flows     postgres.Flows
	programme reinsurance.Programme
	warnings  []string
}

// Read gathers a report on the period, in years, that ends at the portfolio's clock.
func Read(ctx context.Context, store *postgres.Store, config *settings.Settings, name string, period float64) (_ *Report, err error) {
	r := &Report{settings: config.For(name), made: time.Now().UTC()}
	if r.book, err = store.Portfolio(ctx, name); err != nil {
		return nil, err
	}
	if len(r.book.Assessment) > 0 {
		if err := json.Unmarshal(r.book.Assessment, &r.Assessment); err != nil {
			return nil, fmt.Errorf("the assessment of %s: %w", name, err)
		}
	}
	r.start = max(r.book.Clock.AddYears(-period), 1)
	if err := r.readParts(ctx, store, config); err != nil {
		return nil, err
	}
	if err := r.readAlerts(ctx, store); err != nil || !r.hasLedger() {
		return r, err
	}
	if r.flows, err = store.Flows(ctx, name, r.start); err != nil {
		return nil, err
	}
	chart, err := store.Path(ctx, name, min(r.start, r.book.Clock.AddYears(-1)), r.book.Clock, chartPoints)
	if err != nil {
		return nil, err
	}
	if r.largest, err = store.LargestClaims(ctx, name, r.start+1, largestClaims); err != nil {
		return nil, err
	}
	before, err := store.AssessmentAt(ctx, name, r.start)
	if err != nil {
		return nil, err
	}
	r.path, r.before = chart.Points, before.Assessment
	return r, r.readOutcomes(ctx, store)
}

func (r *Report) hasLedger() bool { return !r.book.Unreadable && r.book.Clock != 0 }

func (r *Report) readParts(ctx context.Context, store *postgres.Store, config *settings.Settings) error {
	for _, name := range config.Within(r.book.Portfolio) {
		p := part{programme: config.For(name).Reinsurance}
		var err error
		if p.Portfolio, err = store.Portfolio(ctx, name); errors.Is(err, postgres.ErrNoPortfolio) {
			continue // The assessment warns of it.
		} else if err == nil && p.Reinsurance != nil {
			p.flows, err = store.Flows(ctx, name, r.start)
		}
		var assessment struct{ Warnings []string }
		if err == nil && len(p.Assessment) > 0 {
			err = json.Unmarshal(p.Assessment, &assessment)
		}
		if err != nil {
			return err
		}
		p.warnings = assessment.Warnings
		r.parts = append(r.parts, p)
	}
	return nil
}

func (r *Report) readAlerts(ctx context.Context, store *postgres.Store) error {
	for _, state := range []alert.State{alert.Firing, alert.Resolved} {
		for _, p := range r.parts {
			found, err := store.Alerts(ctx, postgres.AlertFilter{Portfolio: p.Portfolio.Portfolio, State: state, Limit: mostAlerts})
			if err != nil {
				return err
			}
			r.alerts = append(r.alerts, slices.DeleteFunc(found, func(a alert.Alert) bool { return a.State == alert.Resolved && a.Until <= r.start })...)
		}
	}
	return nil
}

// firing counts the alerts that are, on the book or within it.
func (r *Report) firing() (count int) {
	for i := range r.parts {
		count += r.parts[i].Firing
	}
	return count
}
