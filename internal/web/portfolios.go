package web

import (
	"encoding/json"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
)

const maxChartPoints = 5000

func (s *Server) portfolios(r *request) (any, error) {
	brief := r.flag("brief")
	if r.err != nil {
		return nil, r.err
	}
	portfolios, err := s.Store.Portfolios(r.Context(), brief)
	for i := range portfolios {
		portfolios[i].Description = s.Settings().For(portfolios[i].Portfolio).Description
	}
	return map[string]any{"portfolios": portfolios}, err
}

func (s *Server) portfolio(r *request) (any, error) {
	name := r.name()
	if r.err != nil {
		return nil, r.err
	}
	portfolio, err := s.Store.Portfolio(r.Context(), name)
	portfolio.Description = s.Settings().For(name).Description
	return portfolio, err
}

func (s *Server) path(r *request) (any, error) {
	name, points := r.name(), r.integer("points", 800, 4, maxChartPoints)
	from, to := r.period()
	if r.err != nil {
		return nil, r.err
	}
	return s.Store.Path(r.Context(), name, from, to, int(points))
}

// series gives what a chart of ruin over time needs from each assessment.
func (s *Server) series(r *request) (any, error) {
	name, points := r.name(), r.integer("points", 400, 2, maxChartPoints)
	from, to := r.period()
	if r.err != nil {
		return nil, r.err
	}
	briefs, err := s.Store.Series(r.Context(), name, from, to, int(points))
	if err != nil {
		return nil, err
	}
	series := make([]map[string]any, len(briefs))
	for i, brief := range briefs {
		var a estimators.Assessment
		if err := json.Unmarshal(brief.Figures, &a); err != nil {
			return nil, err
		}
		horizons := make([]map[string]any, len(a.Horizons))
		for j := range a.Horizons {
			horizons[j] = map[string]any{"years": a.Horizons[j].Years, "ruin": a.Horizons[j].Ruin}
		}
		series[i] = map[string]any{
			"id": brief.ID, "as_of": a.AsOf, "surplus": a.Model.Surplus, "rate": a.Model.Rate, "premium": a.Model.Premium,
			"loading": a.Model.Loading, "ultimate": a.Ultimate.Ruin, "horizons": horizons,
		}
	}
	return map[string]any{"series": series}, nil
}
