package estimators

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators/forecast"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/human"
)

// Uncarried says why the fitted model, whose claims are all alike for ever, cannot carry a treaty. It is empty if it can.
func Uncarried(p forecast.Part) string {
	switch {
	case p.Starts > 0:
		return "has not begun"
	case p.Ends > 0:
		return "has an end date"
	case p.StopLoss:
		return "pays by the year"
	case p.Yearly > 0:
		return "has limited reinstatements"
	case hasLayer(p) && !p.PerClaim:
		return "pays by the catastrophe"
	}
	return ""
}

func hasLayer(p forecast.Part) bool { return p.Excess > 0 || p.Cover > 0 }

// netOf gives the law of a claim after the treaties that the fitted model carries. The law is in units of so much money.
func netOf(claims law.Law, cover []forecast.Part, unit float64) (_ law.Law, err error) {
	for _, p := range cover {
		switch {
		case Uncarried(p) != "":
			continue
		case p.Cover > 0:
			claims, err = law.Cede(claims, law.Layer{Cover: p.Cover / unit, Excess: p.Excess / unit})
		case claims.Survival(p.Excess/unit) == 1 && p.Excess > 0:
			claims, err = law.NewTable([]float64{p.Excess / unit}, []float64{1})
		default:
			claims, err = law.Bound(claims, 0, p.Excess/unit)
		}
		if err == nil {
			claims, err = model.Scale(claims, p.Factor)
		}
		if err != nil {
			return nil, fmt.Errorf("the claims have no law net of reinsurance: %w", err)
		}
	}
	return claims, nil
}

// coverWarnings names the treaties whose recoveries the fitted model leaves out.
func coverWarnings(cover []forecast.Part) []string {
	var left []string
	for _, p := range cover {
		why := Uncarried(p)
		if why == "" {
			continue
		}
		name := "the quota share"
		switch {
		case p.StopLoss:
			name = "the stop loss above " + human.Money(p.Excess)
		case hasLayer(p):
			name = "the layer above " + human.Money(p.Excess)
		}
		left = append(left, name+", which "+why)
	}
	if left == nil {
		return nil
	}
	return []string{"the fitted model's premium is net of the price of reinsurance, but it counts no recoveries from " + strings.Join(slices.Compact(left), "; ") +
		"; so its figures, loading and intervals err on the side of ruin, and the forecast is the one to read"}
}
