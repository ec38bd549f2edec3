package simulate

import (
	"cmp"
	"math"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// AnnualTerms are reinsurance whose recoveries depend on the year's earlier claims. They apply in the order of the fields,
// pay at the moment of a claim, and start afresh each whole year from now.
type AnnualTerms struct {
	// Layers each see the whole claim, and pay at most 1 + Reinstatements times their cover in a year.
	Layers         []law.Layer `json:"layers,omitempty"`
	Reinstatements int         `json:"reinstatements"`
	// Share is the part kept of what the layers leave; 0 is all.
	Share float64 `json:"share,omitempty"`
	// StopLoss is a layer on all that is kept in a year.
	StopLoss *law.Layer `json:"stop_loss,omitempty"`
}

// Plain is the law of what the book would keep with unlimited reinstatements and no stop loss.
func (t *AnnualTerms) Plain(claims law.Law) (law.Law, error) {
	net, err := law.Cede(claims, t.Layers...)
	if err != nil {
		return nil, err
	}
	return law.Retain(net, 0, t.Share)
}

// A treatyYear is how the terms stand on one path.
type treatyYear struct {
	ends, kept float64
	// paid is by layer.
	paid []float64
}

// settle gives what the book keeps of a claim at a time, and what it would under the Plain terms.
func (t *AnnualTerms) settle(year *treatyYear, time, claim float64) (kept, plain float64) {
	if time >= year.ends {
		year.ends, year.kept, year.paid = math.Floor(time)+1, 0, slices.Grow(year.paid[:0], len(t.Layers))[:len(t.Layers)]
		clear(year.paid)
	}
	kept, plain = claim, claim
	for i, layer := range t.Layers {
		if claim > layer.Excess {
			wanted := layer.Pays(claim)
			paid := min(wanted, float64(1+t.Reinstatements)*layer.Cover-year.paid[i])
			year.paid[i] += paid
			kept, plain = kept-paid, plain-wanted
		}
	}
	share := cmp.Or(t.Share, 1)
	kept, plain = share*kept, share*plain
	before := year.kept
	if year.kept += kept; t.StopLoss != nil && year.kept > t.StopLoss.Excess {
		// Written as the parts under and over the stop loss, so that a claim within it costs exactly nothing.
		top := t.StopLoss.Excess + t.StopLoss.Cover
		kept = max(t.StopLoss.Excess-before, 0) + max(year.kept-max(top, before), 0)
	}
	return kept, plain
}

// Steadied is the chance of ruin of paired paths, with the known chance of their twins as a control variate.
func (o Outlook) Steadied(twin figure.Figure) figure.Figure {
	if o.Paths == 0 || o.Ruin.Error == 0 || math.IsNaN(twin.Value+twin.Error) {
		return o.Ruin
	}
	n, own := float64(o.Paths), o.Ruin.Value
	// With few twins on one side no slope can be estimated, and the plain difference is taken.
	slope := 1.0
	if n*min(o.twinRuin, 1-o.twinRuin) >= fewestBeyond {
		slope = (o.bothRuin - own*o.twinRuin) / (o.twinRuin * (1 - o.twinRuin))
	}
	variance := own*(1-own) - 2*slope*(o.bothRuin-own*o.twinRuin) + slope*slope*o.twinRuin*(1-o.twinRuin)
	return figure.Figure{
		Value: min(max(own+slope*(twin.Value-o.twinRuin), 0), 1),
		// Paths too rare to have been drawn may yet differ from their twins.
		Error: max(math.Sqrt((max(variance, 0)+2/n)/n), 3/n) + math.Abs(slope)*twin.Error,
	}
}
