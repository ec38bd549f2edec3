package web

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// seriesEntry is what a chart of ruin over time needs from one assessment.
type seriesEntry struct {
	ID   int64         `json:"id"`
	AsOf event.Instant `json:"as_of"`
	seriesModel
	Ultimate *float64 `json:"ultimate"`
	doubt
	Horizons []seriesHorizon `json:"horizons"`
	// Forecast is nil for an assessment that was stored without one.
	Forecast *seriesForecast `json:"forecast"`
}

type seriesForecast struct {
	SolvencyRatio  *float64          `json:"solvency_ratio"`
	OneYearCapital *float64          `json:"one_year_capital"`
	Horizons       []forecastHorizon `json:"horizons"`
}

type forecastHorizon struct {
	Years         float64  `json:"years"`
	Ruin          *float64 `json:"ruin"`
	Error         *float64 `json:"error"`
	CapitalNeeded *float64 `json:"capital_needed"`
}

type seriesModel struct {
	Surplus *float64 `json:"surplus"`
	Rate    *float64 `json:"rate"`
	Premium *float64 `json:"premium"`
	Loading *float64 `json:"loading"`
}

type seriesHorizon struct {
	Years float64  `json:"years"`
	Ruin  *float64 `json:"ruin"`
	doubt
}

// doubt is how far off a chance of ruin may be: from estimation, and by numerical error.
type doubt struct {
	Interval     *[2]*float64 `json:"interval"`
	RuinAveraged *float64     `json:"ruin_averaged"`
	Error        *float64     `json:"error"`
}

func newSeriesEntry(id int64, brief []byte) (seriesEntry, error) {
	var a struct {
		AsOf     event.Instant `json:"as_of"`
		Model    seriesModel
		Ultimate seriesHorizon
		Horizons []seriesHorizon
		Forecast *seriesForecast
		Errors   map[string]*float64
	}
	err := json.Unmarshal(brief, &a)
	a.Ultimate.Error = a.Errors["ultimate.ruin"]
	for i := range a.Horizons {
		a.Horizons[i].Error = a.Errors["horizons."+strconv.Itoa(i)+".ruin"]
	}
	if a.Forecast != nil {
		for i := range a.Forecast.Horizons {
			a.Forecast.Horizons[i].Error = a.Errors["forecast.horizons."+strconv.Itoa(i)+".ruin"]
		}
	}
	return seriesEntry{id, a.AsOf, a.Model, a.Ultimate.Ruin, a.Ultimate.doubt, append([]seriesHorizon{}, a.Horizons...), a.Forecast}, err
}

func (s *Server) series(r *request) (any, error) {
	name, points := r.name(), r.points(400, 2)
	from, to := r.period()
	if r.err != nil {
		return nil, r.err
	}
	briefs, err := s.Store.Series(r.Context(), name, from, to, points)
	if err != nil {
		return nil, err
	}
	series := make([]seriesEntry, len(briefs))
	for i, brief := range briefs {
		if series[i], err = newSeriesEntry(brief.ID, brief.Figures); err != nil {
			return nil, err
		}
	}
	if r.csv() {
		return seriesDownload(name, series), nil
	}
	return map[string]any{"series": series}, nil
}

// seriesDownload has columns for every horizon that occurs, since the settings may have changed on the way.
func seriesDownload(name string, series []seriesEntry) *download {
	var horizons []float64
	for i := range series {
		for _, h := range series[i].Horizons {
			if !slices.Contains(horizons, h.Years) {
				horizons = append(horizons, h.Years)
			}
		}
	}
	slices.Sort(horizons)
	d := newDownload(name+"-ruin", "id", "as_of", "surplus", "rate", "premium", "loading")
	for _, horizon := range horizons {
		d.Header = append(d.Header, ruinHeadings(years.Format(horizon))...)
	}
	d.Header = append(d.Header, ruinHeadings("ultimate")...)
	d.Header = append(d.Header, "solvency_ratio", "one_year_capital")
	for _, horizon := range horizons {
		d.Header = append(d.Header, "forecast_ruin_"+years.Format(horizon), "forecast_capital_needed_"+years.Format(horizon))
	}
	for i := range series {
		e := &series[i]
		row := []any{e.ID, e.AsOf, e.Surplus, e.Rate, e.Premium, e.Loading}
		for _, horizon := range horizons {
			var found seriesHorizon
			if j := slices.IndexFunc(e.Horizons, func(h seriesHorizon) bool { return h.Years == horizon }); j >= 0 {
				found = e.Horizons[j]
			}
			row = append(row, ruinCells(found.Ruin, found.doubt)...)
		}
		d.Add(slices.Concat(row, ruinCells(e.Ultimate, e.doubt), forecastCells(e.Forecast, horizons))...)
	}
	return d
}

func forecastCells(f *seriesForecast, horizons []float64) []any {
	f = cmp.Or(f, &seriesForecast{})
	cells := []any{f.SolvencyRatio, f.OneYearCapital}
	for _, horizon := range horizons {
		var found forecastHorizon
		if i := slices.IndexFunc(f.Horizons, func(h forecastHorizon) bool { return h.Years == horizon }); i >= 0 {
			found = f.Horizons[i]
		}
		cells = append(cells, found.Ruin, found.CapitalNeeded)
	}
	return cells
}

func ruinHeadings(horizon string) []string {
	ruin := "ruin_" + horizon
	return []string{ruin, ruin + "_low", ruin + "_high", ruin + "_averaged", ruin + "_error"}
}

func ruinCells(ruin *float64, d doubt) []any {
	var interval [2]*float64
	if d.Interval != nil {
		interval = *d.Interval
	}
	return []any{ruin, interval[0], interval[1], d.RuinAveraged, d.Error}
}
