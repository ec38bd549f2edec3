package web

import (
	"fmt"
	"strconv"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/scenario"
)

// maxCalcItems bounds the horizons, and the deficits, of a calculation over HTTP.
const maxCalcItems = 12

func (s *Server) calc() answer {
	lane := newLane(s.Log)
	return func(r *request) (any, error) {
		var input estimators.CalcInput
		if err := r.object(&input); err != nil {
			return nil, err
		}
		for field, count := range map[string]int{"horizon": len(input.Horizons), "deficit": len(input.Deficits)} {
			if count > maxCalcItems {
				return nil, badField(field, fmt.Errorf("there are %d; ask for at most %d at a time", count, maxCalcItems))
			}
		}
		return lane.run(r.Context(), "", func() (any, error) { return input.Calc(estimators.Source{}) })
	}
}

func (s *Server) whatIf() answer {
	lanes := newLanes(s.Log)
	return func(r *request) (any, error) {
		name := r.name()
		if r.err != nil {
			return nil, r.err
		}
		var changes scenario.Scenario
		if err := r.object(&changes); err != nil {
			return nil, err
		}
		live, err := s.Store.CurrentAssessment(r.Context(), name, false)
		if err != nil {
			return nil, err
		}
		return lanes.of(live.Assessment).run(r.Context(), "", func() (any, error) { return scenario.WhatIf(live.Assessment, changes) })
	}
}

func (s *Server) curves() answer {
	lanes := newLanes(s.Log)
	return func(r *request) (any, error) {
		name := r.name()
		if r.err != nil {
			return nil, r.err
		}
		live, err := s.Store.CurrentAssessment(r.Context(), name, true)
		if err != nil {
			return nil, err
		}
		var key string
		if live.ID != 0 { // A tally is stored together with its assessment.
			key = strconv.FormatInt(live.ID, 10)
		}
		return lanes.of(live.Assessment).run(r.Context(), key, func() (any, error) {
			var claims *fit.Summary
			if len(live.Tally) > 0 {
				tally, err := experience.Decode(live.Tally)
				if err != nil {
					return nil, fmt.Errorf("the tally of %s: %w", name, err)
				}
				claims = tally.Sizes
			}
			return scenario.Draw(live.Assessment, claims), nil
		})
	}
}

func (s *Server) stress() answer {
	lane := newLane(s.Log)
	return func(r *request) (any, error) {
		return s.ofCurrent(r, lane, "", func(live *estimators.Assessment) (any, error) { return scenario.ReverseStress(live), nil })
	}
}

func (s *Server) retention() answer {
	lane := newLane(s.Log)
	return func(r *request) (any, error) {
		cover := param(r, "cover", 0, func(text string) (float64, error) {
			if cover, err := strconv.ParseFloat(text, 64); err == nil && cover > 0 {
				return cover, nil
			}
			return 0, fmt.Errorf("%.40q is not an amount above zero", text)
		})
		return s.ofCurrent(r, lane, fmt.Sprint(cover), func(live *estimators.Assessment) (any, error) { return scenario.ByRetention(live, cover) })
	}
}

// ofCurrent answers a question about a portfolio's current assessment, and keeps the answer until the next one.
func (s *Server) ofCurrent(r *request, lane *lane, question string, calculate func(*estimators.Assessment) (any, error)) (any, error) {
	name := r.name()
	if r.err != nil {
		return nil, r.err
	}
	live, err := s.Store.CurrentAssessment(r.Context(), name, false)
	if err != nil {
		return nil, err
	}
	var key string
	if live.ID != 0 {
		key = fmt.Sprint(live.ID, " ", question)
	}
	return lane.run(r.Context(), key, func() (any, error) { return calculate(live.Assessment) })
}
