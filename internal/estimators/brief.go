package estimators

// Brief is the assessment's headline figures alone, small enough to list for every portfolio and to chart over time.
func (a *Assessment) Brief() *Assessment {
	headline := func(o *Outlook) Outlook {
		return Outlook{
			Ruin: o.Ruin, DeVylder: o.DeVylder, TimeBelow: o.TimeBelow, RecoveryCost: o.RecoveryCost, Uncertainty: o.Uncertainty, Needed: o.Needed,
		}
	}
	brief := &Assessment{
		AsOf: a.AsOf, Events: a.Events, Model: a.Model, Target: a.Target, AdjustmentCoefficient: a.AdjustmentCoefficient,
		LundbergBound: a.LundbergBound, CramerLundberg: a.CramerLundberg, Ultimate: Ultimate{Outlook: headline(&a.Ultimate.Outlook)},
		Refined: a.Refined, Interest: a.Interest, FirstClaims: a.FirstClaims,
		Errors: map[string]float64{}, Notes: map[string]string{},
	}
	brief.Model.Claims, brief.Model.Waits = nil, nil
	for i := range a.Horizons {
		brief.Horizons = append(brief.Horizons, Horizon{Years: a.Horizons[i].Years, Outlook: headline(&a.Horizons[i].Outlook)})
	}
	for path, figure := range brief.figures() {
		if estimate, ok := a.Errors[path]; ok {
			brief.Errors[path] = estimate
		}
		if note, ok := a.Notes[path]; ok && figure == nil {
			brief.Notes[path] = note
		}
	}
	for prefix, o := range brief.outlooks() { // An interval that is only approximate says so.
		if note, ok := a.Notes[prefix+"interval"]; ok && o.Uncertainty != nil {
			brief.Notes[prefix+"interval"] = note
		}
	}
	return brief
}
