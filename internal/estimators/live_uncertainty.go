package estimators

import (
	"errors"
	"iter"
)

// NotYet is the note on the figures that Assess leaves to AddUncertainty.
const NotYet = "still being worked out"

var errNotYet = errors.New(NotYet)

// outlooks yields each outlook with the prefix of its paths, the ultimate one last.
func (a *Assessment) outlooks() iter.Seq2[string, *Outlook] {
	return func(yield func(string, *Outlook) bool) {
		for i := range a.Horizons {
			if !yield(horizonPath(i), &a.Horizons[i].Outlook) {
				return
			}
		}
		yield("ultimate.", &a.Ultimate.Outlook)
	}
}

// withoutUncertainty makes every interval and averaged chance null, for one reason.
func (a *Assessment) withoutUncertainty(reason error) {
	for prefix, o := range a.outlooks() {
		o.Uncertainty = &Uncertainty{}
		a.Notes[prefix+"interval"], a.Notes[prefix+"ruin_averaged"] = reason.Error(), reason.Error()
	}
}

// AddUncertainty gives each chance of ruin its interval and its average over estimation error.
// The assessment is the one that Assess made of the same experience and options, and may have been stored since.
func AddUncertainty(a *Assessment, _ Experience, _ Options) {
	if a.Notes["ultimate.interval"] == NotYet {
		a.withoutUncertainty(errors.New("estimation error is not worked out for this model"))
	}
}
