package fit

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

const (
	minWaits = 30
	// maxWaitsMisfit is the Anderson–Darling statistic above which the observed waits stand in for a family.
	maxWaitsMisfit = 2.5
)

// Waits is the law of the time between claims, in years.
type Waits struct {
	Law     law.Law
	Family  string
	Warning string
}

// EstimateWaits takes the shape of the law from the waits, and its mean from the claim rate, which also counts quiet time.
func EstimateWaits(waits []time.Duration, rate float64) (Waits, error) {
	if len(waits) < minWaits {
		return Waits{}, fmt.Errorf("a renewal fit is not possible yet: there are %d waits between claims, and %d are needed", len(waits), minWaits)
	}
	lengths, warning, err := untie(waits)
	if err != nil {
		return Waits{}, fmt.Errorf("a renewal fit is not possible: %w; send the times of day, or set arrivals: poisson", err)
	}
	sample := NewSample(lengths, 0, 0)
	fitted, leastBIC := Waits{Family: Empirical, Warning: warning}, math.Inf(1)
	for _, family := range []string{"exponential", "gamma", "weibull", "lognormal"} {
		if r := sample.Fit(family); r.Note == "" && r.AndersonDarling <= maxWaitsMisfit && r.BIC < leastBIC {
			fitted.Law, fitted.Family, leastBIC = r.Law, family, r.BIC
		}
	}
	if fitted.Law == nil {
		if fitted.Law, err = sample.Observed(); err != nil {
			return Waits{}, err
		}
	}
	fitted.Law, err = law.Scale(fitted.Law, 1/(rate*fitted.Law.Moment(1)))
	return fitted, err
}

// untie gives the waits in seconds. Dates without times make some of them zero, which no family allows.
// A few of those become a third of the shortest wait: the mean gap between two times drawn within one day.
// With many, the dates say too little about the waits.
func untie(waits []time.Duration) (seconds []float64, warning string, err error) {
	ties, total, shortest := 0, 0.0, math.Inf(1)
	for _, wait := range waits {
		seconds, total = append(seconds, wait.Seconds()), total+wait.Seconds()
		if wait == 0 {
			ties++
		} else {
			shortest = min(shortest, wait.Seconds())
		}
	}
	if ties == 0 {
		return seconds, "", nil
	}
	// Rounding explains ties only if the clock is coarse beside the mean wait. Otherwise claims really come in batches.
	tolerated, share := 0.01, float64(ties)/float64(len(waits))
	if shortest >= total/float64(len(waits))/100 {
		tolerated = 0.1
	}
	tied := fmt.Sprintf("%.1f%% of the waits between claims are zero, as happens with dates that have no time", 100*share)
	if share > tolerated {
		return nil, "", errors.New(tied)
	}
	for i := range seconds {
		seconds[i] = max(seconds[i], shortest/3)
	}
	return seconds, tied + "; each was taken as a third of the shortest wait", nil
}
