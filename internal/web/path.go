package web

import (
	"github.com/ruinwatch/ruinwatch/internal/event"
)

const maxChartPoints = 5000

func (s *Server) path(r *request) (any, error) {
	name, points := r.name(), r.points(800, 4)
	from, to := r.period()
	if r.err != nil {
		return nil, r.err
	}
	chart, err := s.Store.Path(r.Context(), name, from, to, points)
	if err != nil || !r.csv() {
		return chart, err
	}
	d := newDownload(name+"-surplus", "time", "surplus", "thinned")
	for _, point := range chart.Points {
		d.Add(point.Time, point.Surplus, chart.Thinned)
	}
	return d, nil
}

// exactPath pages through every corner. Its cursor is the time of the last corner given.
func (s *Server) exactPath(r *request) (any, error) {
	name, limit, after := r.name(), r.rows(2), param(r, "cursor", 0, event.ParseInstant)
	from, to := r.period()
	if r.err != nil {
		return nil, r.err
	}
	points, more, err := s.Store.PathPoints(r.Context(), name, from, to, after, limit)
	if err != nil {
		return nil, err
	}
	var next *string
	if more {
		next = new(points[len(points)-1].Time.String())
	}
	if !r.csv() {
		return map[string]any{"points": points, "next": next}, nil
	}
	d := newDownload(name+"-surplus", "time", "surplus")
	for _, point := range points {
		d.Add(point.Time, point.Surplus)
	}
	d.next = next
	return d, nil
}
