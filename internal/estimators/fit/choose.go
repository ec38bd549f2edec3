package fit

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// The settings that Choose takes besides the name of a family.
const (
	Auto      = "auto"      // a family that fits, or else the observed claims
	Empirical = "empirical" // the observed claims
)

const (
	// maxAndersonDarling is passed by the true family about 99 times in 100 when two
	// parameters are estimated, and 97 in 100 with one.
	maxAndersonDarling = 1.5
	// maxAICGap keeps Auto from settling on a family that the claims clearly rank under another.
	maxAICGap = 4
)

// Choice is the law to forecast with.
type Choice struct {
	Law law.Law
	// Family is the name of the law's family, or Empirical.
	Family string
	Why    string
	// Warnings say in plain words where the law may mislead.
	Warnings []string
	// Fits are the families that were tried, best first.
	Fits []Result
}

// CheckSetting tells whether Choose takes the setting.
func CheckSetting(setting string) error {
	known := append([]string{Auto, Empirical}, Families()...)
	if !slices.Contains(known, setting) {
		return fmt.Errorf("%.40q is not a law that can be fitted; use one of %s", setting, strings.Join(known, ", "))
	}
	return nil
}

// Choose picks the law as the setting asks: Auto, Empirical or a family. Where no
// family will do it gives the observed claims, so any claim at all gives a law.
func (s *Sample) Choose(setting string) (Choice, error) {
	if err := CheckSetting(setting); err != nil {
		return Choice{}, err
	}
	var choice Choice
	switch setting {
	case Auto:
		choice = s.chooseBest()
	case Empirical:
		choice.Why = "the settings ask for the observed claims"
	default:
		choice = s.chooseNamed(setting)
	}
	if choice.Law != nil {
		return choice, nil
	}
	observed, err := s.Observed()
	if err != nil {
		return Choice{}, err
	}
	choice.Law, choice.Family = observed, Empirical
	if s.Capped == 0 {
		choice.Warnings = append(choice.Warnings, s.blindness(choice.Fits))
	}
	return choice, nil
}

// chooseBest takes the family of least AIC among those that fit and keep the mean.
// The best AIC alone will not do: on real claims it misses the mean by more than
// a book's whole loading.
func (s *Sample) chooseBest() Choice {
	choice := Choice{Fits: s.FitAll()}
	best := choice.Fits[0]
	if best.Law == nil {
		choice.Why = "no family can be fitted (" + best.Note + "), so the observed claims are used"
		return choice
	}
	for _, r := range choice.Fits {
		if r.Law != nil && r.AIC <= best.AIC+maxAICGap && len(s.faults(r)) == 0 {
			choice.Law, choice.Family = r.Law, r.Family
			choice.Why = fmt.Sprintf("%s has the best AIC of the families that fit the claims (Anderson–Darling %.2f) and keep their mean (%s against %s observed)",
				r.Family, r.AndersonDarling, money(r.Mean), money(s.Mean))
			return choice
		}
	}
	choice.Why = fmt.Sprintf("no likely family both fits the claims and keeps their mean, so the observed claims are used; the best by AIC, %s, %s",
		best.Family, strings.Join(s.faults(best), " and "))
	return choice
}

func (s *Sample) chooseNamed(name string) Choice {
	r := s.Fit(name)
	choice := Choice{Law: r.Law, Family: name, Why: "the settings ask for " + name, Fits: []Result{r}}
	if r.Law == nil {
		choice.Why += ", which cannot be fitted, so the observed claims are used"
		choice.Warnings = []string{fmt.Sprintf("the %s law cannot be fitted (%s), so the figures use the observed claims", name, r.Note)}
	} else if faults := s.faults(r); len(faults) > 0 {
		choice.Warnings = []string{fmt.Sprintf("the %s law %s, so the figures may be far off; consider law: auto", name, strings.Join(faults, " and "))}
	}
	return choice
}

// faults lists what speaks against forecasting with a fitted law.
func (s *Sample) faults(r Result) []string {
	var faults []string
	switch gap := r.Mean - s.Mean; {
	case math.IsInf(gap, 0):
		faults = append(faults, "has no finite mean")
	case math.Abs(gap) > s.MeanError+1e-9*s.Mean:
		faults = append(faults, fmt.Sprintf("misses the observed mean by %+.1f%% (%s against %s, standard error %s)",
			100*gap/s.Mean, money(r.Mean), money(s.Mean), money(s.MeanError)))
	}
	if r.AndersonDarling > maxAndersonDarling {
		faults = append(faults, fmt.Sprintf("fits poorly (Anderson–Darling %.2f, over %v)", r.AndersonDarling, maxAndersonDarling))
	}
	return faults
}

// blindness warns of what the observed claims cannot show.
func (s *Sample) blindness(fits []Result) string {
	warning := "the figures allow for no claim above the largest seen, about " + money(s.Largest)
	if len(fits) > 0 && fits[0].Law != nil && fits[0].Law.Decay() == 0 {
		warning += "; the tail looks heavy, so larger ones are to be expected and the risk is understated"
	}
	return warning
}

// money writes an amount for a sentence, to four digits or to the whole unit.
func money(amount float64) string {
	if amount < 1000 || amount >= 1e15 {
		return strconv.FormatFloat(amount, 'g', 4, 64)
	}
	text := strconv.FormatFloat(amount, 'f', 0, 64)
	for at := len(text) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}
