package estimators

import (
	"errors"
	"fmt"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
)

// Ranking is every family's fit to a set of claims, and the law that a live assessment would choose for them.
type Ranking struct {
	FitReport
	// Law is the chosen law, as law.Parse reads it.
	Law string `json:"law"`
	// Fits are ranked by AIC, with the families that failed last.
	Fits     []FamilyFit `json:"fits"`
	Warnings []string    `json:"warnings,omitempty"`
	// Notes holds the reason for each figure that is missing, by its path.
	Notes map[string]string `json:"notes"`
}

// FamilyFit has either figures, or a note that says why the family cannot be fitted.
type FamilyFit struct {
	Family string `json:"family"`
	*FamilyFigures
	Note string `json:"note,omitempty"`
}

// FamilyFigures describe a family's fit by maximum likelihood.
type FamilyFigures struct {
	Law             string         `json:"law"`
	Parameters      map[string]any `json:"parameters"`
	LogLik          float64        `json:"loglik"`
	AIC             float64        `json:"aic"`
	BIC             float64        `json:"bic"`
	AndersonDarling float64        `json:"anderson_darling"`
	// Mean is that of a recorded claim, after the threshold and the limit.
	Mean *float64 `json:"mean"`
}

// Rank fits every family to claims that are recorded from above up and paid up to limit. Zero leaves either unset.
func Rank(totals []float64, above, limit float64) (*Ranking, error) {
	if err := (Options{Above: above, Limit: limit}).Check(); err != nil {
		return nil, err
	}
	sample := fit.NewSample(totals, above, limit)
	r := &Ranking{Notes: map[string]string{}}
	for _, total := range totals {
		if total <= 0 {
			r.SetApart++
		} else if total < above {
			r.BelowThreshold++
		}
	}
	if sample.Count == 0 && r.BelowThreshold > 0 {
		return nil, errors.New("every claim is under the recording threshold; lower it")
	} else if sample.Count == 0 {
		return nil, errors.New("there is no claim above zero to fit")
	}
	choice, err := sample.Choose(fit.Auto)
	if err != nil {
		return nil, err
	}
	r.Claims, r.Capped, r.ObservedMean, r.MeanError = sample.Count, sample.Capped, sample.Mean, sample.MeanError
	r.Chosen, r.Why, r.Law, r.Warnings = choice.Family, choice.Why, choice.Law.String(), choice.Warnings
	if r.Tail = choice.Tail; r.Tail == nil {
		r.Notes["tail"] = choice.TailNote
	}
	if sample.Count < roughClaims {
		r.Warnings = append(r.Warnings, roughLaw(sample.Count))
	}
	for i, result := range choice.Fits {
		entry := FamilyFit{Family: result.Family, Note: result.Note}
		if result.Law != nil {
			entry.FamilyFigures = &FamilyFigures{
				Law: result.Law.String(), Parameters: result.Parameters, LogLik: result.LogLik,
				AIC: result.AIC, BIC: result.BIC, AndersonDarling: result.AndersonDarling, Mean: figure.IfFinite(result.Mean),
			}
			if entry.Mean == nil {
				r.Notes[fmt.Sprintf("fits.%d.mean", i)] = figure.InfiniteNote("this law's tail is so heavy that it has no finite mean")
			}
		}
		r.Fits = append(r.Fits, entry)
	}
	return r, nil
}

func roughLaw(claims int64) string {
	return fmt.Sprintf("the claim law rests on only %d claims, so its mean and tail are rough", claims)
}
