package backtest

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"sync"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/backtest/honesty"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// assessed is what came of one time of assessment.
type assessed struct {
	at            event.Instant
	exposureYears float64
	// figures is nil if the assessment failed. If only its intervals did, there are both figures and a failure.
	figures *estimators.Assessment
	failure error
}

// viewAt is what the assessment of a given number knows. The last knows every void, as the live service does.
func (r *replay) viewAt(i int) view {
	if i == len(r.times)-1 {
		return view{r.times[i], event.Forever}
	}
	return view{r.times[i], r.times[i]}
}

// assessAll slides one tally through the log, and hands each time's experience to the crew.
func (r *replay) assessAll(ctx context.Context, setup *Setup, c *crew) ([]assessed, error) {
	results := make([]assessed, len(r.times))
	var running sync.WaitGroup
	defer running.Wait()
	tally := experience.NewTally(setup.Options.Above, setup.Options.Limit)
	var was view
	var arrived int64 // events other than voids
	for i, at := range r.times {
		is := r.viewAt(i)
		for _, e := range r.entries[r.after(was.events):r.after(at)] {
			if !e.ends() {
				arrived++
			}
		}
		count := arrived + int64(r.voidsAfter(at))
		if at == r.clock {
			count = r.count
		}
		if err := r.claimChanges(ctx, was, is, tally.Count); err != nil {
			return nil, err
		}
		known, err := r.experience(ctx, is, count, tally, setup)
		if err != nil {
			return nil, err
		}
		err = c.start(ctx, &running, func() {
			results[i] = c.assess(known, setup.Options)
			c.countAssessment()
		})
		if err != nil {
			return nil, err
		}
		was = is
	}
	return results, nil
}

// experience slides the tally's windows to a view, whose claims it already holds.
func (r *replay) experience(ctx context.Context, v view, events int64, tally *experience.Tally, setup *Setup) (experience.Experience, error) {
	history := experience.History{
		Claims: func(after, upTo event.Instant, visit func(experience.Claim)) error {
			return r.claims(ctx, v, after, upTo, visit)
		},
		Earned: func(at event.Instant) (decimal.Decimal, error) {
			then, err := r.ledgerAt(view{at, v.voids})
			if err != nil {
				return decimal.Decimal{}, err
			}
			return then.Earned(), nil
		},
	}
	ledger, err := r.ledgerAt(v)
	if err == nil {
		err = tally.Slide(setup.Windows.Frame(ledger), history)
	}
	if err != nil {
		return experience.Experience{}, err
	}
	known, err := tally.Experience(ledger, events, setup.Options.Renewal, history)
	known.Claims = known.Claims.Clone() // The tally moves on while this is assessed.
	return known, err
}

// assess makes one assessment. As in the live service, its main figures stand if only the intervals fail.
func (c *crew) assess(known experience.Experience, options estimators.Options) assessed {
	attempt := func(withIntervals bool) (figures *estimators.Assessment, err error) {
		err = contain(func() error {
			a := c.estimate(known, options)
			if withIntervals {
				estimators.AddUncertainty(a, known, options)
			}
			_, err := json.Marshal(a) // One figure that is not a number would otherwise spoil the whole output.
			if err == nil {
				figures = a
			}
			return err
		})
		return figures, err
	}
	result := assessed{at: event.At(known.AsOf), exposureYears: known.ExposureYears}
	if result.figures, result.failure = attempt(true); result.failure != nil {
		result.figures, _ = attempt(false)
	}
	return result
}

// contain turns a panic in the mathematics into an error, so that the run goes on.
func contain(compute func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	return compute()
}

// exactBits holds any sum of amounts as floats without rounding, so that the order of the rows cannot show in it.
const exactBits = 384

// honestySteps sets each assessment beside what had happened by then. That is judged
// with hindsight: a claim that was voided later never happened, and refutes no forecast.
func (r *replay) honestySteps(ctx context.Context, options *estimators.Options, assessments []assessed) ([]honesty.Step, error) {
	var steps []honesty.Step
	var count int64
	total, term := new(big.Float).SetPrec(exactBits), new(big.Float)
	spare := new(big.Float).SetPrec(exactBits) // A sum that is written over its own term allocates.
	was, lowest := view{}.hindsight(), math.Inf(1)
	for i, a := range assessments {
		is := r.viewAt(i).hindsight()
		err := r.claimChanges(ctx, was, is, func(claim experience.Claim, sign int64) {
			if counted := honesty.Counted(claim.Total, options.Above, options.Limit); counted > 0 {
				total, spare = spare.Add(total, term.SetFloat64(float64(sign)*counted)), total
				count += sign
			}
		})
		if err != nil {
			return nil, err
		}
		seen := r.outcomes[i]
		if was, lowest = is, min(lowest, seen.lowest); a.figures == nil {
			continue
		}
		claims, _ := total.Float64()
		steps = append(steps, honesty.Step{
			At: a.at.Time(), Assessment: a.figures, ExposureYears: a.exposureYears, Claims: claims, Count: count,
			TimeBelow: seen.timeBelow, RecoveryCost: seen.recoveryCost, Lowest: lowest,
		})
		lowest = math.Inf(1)
	}
	return steps, nil
}
