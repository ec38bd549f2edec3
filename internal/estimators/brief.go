package estimators

import "github.com/ruinwatch/ruinwatch/internal/estimators/figure"

// Brief is the assessment's headline figures and warnings alone, small enough to list for every portfolio and to chart over time.
func (a *Assessment) Brief() *Assessment {
	brief := &Assessment{
		AsOf: a.AsOf, Events: a.Events, Model: a.Model, Scenarios: a.Scenarios, Reserved: a.Reserved, Target: a.Target, Measures: a.Measures, Warnings: a.Warnings,
		Ultimate: Ultimate{Outlook: a.Ultimate.Outlook}, Horizons: append([]Horizon(nil), a.Horizons...), Footnotes: figure.NewFootnotes(),
	}
	brief.Model.Claims, brief.Model.Waits, brief.Asymptotes = nil, nil, nil
	if a.Forecast != nil {
		brief.Forecast = new(*a.Forecast)
		brief.Forecast.Steps, brief.Forecast.Assumptions, brief.Forecast.Remarks, brief.Forecast.Model = nil, nil, nil, nil
	}
	for prefix, o := range brief.outlooks() {
		o.OutlookDetail, o.Band = nil, nil
		if note, ok := a.Notes[prefix+"interval"]; ok && o.Uncertainty != nil { // An interval that is only approximate says so.
			brief.Notes[prefix+"interval"] = note
		}
	}
	brief.Mark("reserve", "", a.Notes["reserve"])
	figure.Each(brief, func(path string, field **float64) {
		if estimate, ok := a.Errors[path]; ok {
			brief.Errors[path] = estimate
		}
		if *field == nil {
			brief.Mark(path, a.Status[path], a.Notes[path])
		}
	})
	return brief
}
