package law

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators/tail"
)

// steepestShape is far beyond any real tail, and keeps shape·x within the floats.
const steepestShape = 1000

// Spliced is a table of amounts up to a threshold, and a generalised Pareto tail beyond it:
// F̄(x) = share·(1 + shape·(x − threshold)/scale)^(−1/shape).
type Spliced struct {
	threshold, shape, scale, share float64
	body                           *Table // nil if every claim is in the tail
	atoms                          []Atom
	source                         string // The spelling of a law that was fitted to a file.
}

// NewSpliced joins a fitted tail to a body, whose points share the rest of the probability by weight.
func NewSpliced(body []tail.Point, fit tail.Fit) (*Spliced, error) {
	s := &Spliced{threshold: fit.Threshold, shape: fit.Shape, scale: fit.Scale, share: fit.Share}
	switch {
	case !(s.threshold >= 0 && s.scale > 0) || math.IsNaN(s.shape) || math.IsInf(s.threshold+s.scale+s.shape, 0):
		return nil, errors.New("threshold must not be negative, scale must be above zero, and all must be finite")
	case math.Abs(s.shape) > steepestShape:
		return nil, fmt.Errorf("shape must lie within ±%d, not %v", steepestShape, s.shape)
	case !(s.share > 0 && s.share <= 1):
		return nil, fmt.Errorf("tail is the chance of a claim above the threshold, so it must be above 0 and at most 1, not %v", s.share)
	case s.share == 1:
		return s, nil
	}
	values, weights := make([]float64, len(body)), make([]float64, len(body))
	for i, p := range body {
		if values[i], weights[i] = p.Amount, p.Weight; p.Amount > s.threshold {
			return nil, fmt.Errorf("the value %s is above the threshold, where the tail takes over", spell(p.Amount))
		}
	}
	var err error
	if s.body, err = NewTable(values, weights); err != nil {
		return nil, err
	}
	s.atoms = slices.Clone(s.body.Atoms())
	for i := range s.atoms {
		s.atoms[i].Probability *= 1 - s.share
	}
	return s, nil
}

func readSpliced(p *parameters) Law {
	if _, given := p.unread["file"]; given {
		return readSplicedFile(p)
	}
	fit := tail.Fit{Threshold: p.number("threshold"), Shape: p.number("shape"), Scale: p.positive("scale"), Share: p.number("tail")}
	var body []tail.Point
	if _, given := p.unread["values"]; given || fit.Share < 1 {
		values, weights := p.list("values"), p.list("weights")
		if len(values) != len(weights) {
			p.fail(fmt.Errorf("there are %d values but %d weights", len(values), len(weights)))
			return nil
		}
		for i, value := range values {
			body = append(body, tail.Point{Amount: value, Weight: weights[i]})
		}
	}
	spliced, err := NewSpliced(body, fit)
	p.fail(err)
	return spliced
}

// readSplicedFile fits the tail to a file's claims: by maximum likelihood above a
// threshold that is given, and otherwise as a live assessment does.
func readSplicedFile(p *parameters) Law {
	path := p.text("file")
	source, fitTail := "spliced:", func(c tail.Claims) (tail.Fit, error) {
		forecast, _, err := c.Forecast()
		return forecast, err
	}
	if _, given := p.unread["threshold"]; given {
		threshold := p.number("threshold")
		source += "threshold=" + spell(threshold) + ","
		fitTail = func(c tail.Claims) (tail.Fit, error) { return c.Likeliest(threshold) }
	}
	if p.readFile == nil {
		p.fail(errors.New("files cannot be read here"))
	}
	if p.err != nil {
		return nil
	}
	amounts, err := p.readFile(path)
	if err != nil {
		p.fail(err)
		return nil
	}
	var claims tail.Claims
	for _, amount := range slices.Sorted(slices.Values(amounts)) {
		if last := len(claims.Points) - 1; last >= 0 && claims.Points[last].Amount == amount {
			claims.Points[last].Weight++
		} else if amount > 0 {
			claims.Points = append(claims.Points, tail.Point{Amount: amount, Weight: 1})
		}
	}
	fit, err := fitTail(claims)
	if err != nil {
		p.fail(fmt.Errorf("%s: %w", path, err))
		return nil
	}
	spliced, err := NewSpliced(claims.Points[:fit.Body], fit)
	if p.fail(err); err == nil {
		spliced.source = source + "file=" + path
	}
	return spliced
}

// Survival implements Law.
func (s *Spliced) Survival(x float64) float64 {
	y := (x - s.threshold) / s.scale
	switch {
	case x < s.threshold && s.body != nil:
		return min(s.share+(1-s.share)*s.body.Survival(x), 1)
	case x <= s.threshold:
		return s.share
	case s.shape == 0:
		return s.share * math.Exp(-y)
	case s.shape*y <= -1:
		return 0
	}
	return s.share * math.Exp(-math.Log1p(s.shape*y)/s.shape)
}

// Quantile implements Law.
func (s *Spliced) Quantile(p float64) float64 {
	if s.body != nil && 1-p >= s.share {
		return s.atoms[sort.Search(len(s.atoms)-1, func(i int) bool { return s.share+(1-s.share)*s.body.from[i+1] <= 1-p })].Value
	}
	hazard := max(math.Log(s.share)-math.Log1p(-p), 0)
	if s.shape == 0 {
		return s.threshold + s.scale*hazard
	}
	return s.threshold + s.scale*math.Expm1(s.shape*hazard)/s.shape
}

// Moment expands (threshold + Y)ᵏ, where E Yʲ = j!·scaleʲ/((1 − shape)…(1 − j·shape)).
func (s *Spliced) Moment(k int) float64 {
	if float64(k)*s.shape >= 1 {
		return math.Inf(1)
	}
	sum, term := 1.0, 1.0
	for j := 1; j <= k; j++ {
		term *= float64(k-j+1) * s.scale / (1 - float64(j)*s.shape)
		sum = sum*s.threshold + term
	}
	if s.body == nil {
		return sum
	}
	return s.share*sum + (1-s.share)*s.body.Moment(k)
}

// Decay implements Law.
func (s *Spliced) Decay() float64 {
	switch {
	case s.shape > 0:
		return 0
	case s.shape < 0:
		return math.Inf(1)
	}
	return 1 / s.scale
}

func (s *Spliced) tailIndex() float64 { return 1 / s.shape }

// ParetoTail gives the threshold, shape, scale and share of the tail.
func (s *Spliced) ParetoTail() tail.Fit {
	return tail.Fit{Threshold: s.threshold, Shape: s.shape, Scale: s.scale, Share: s.share}
}

// Atoms implements Rough.
func (s *Spliced) Atoms() []Atom { return s.atoms }

// Kinks are the start of the tail and, for a negative shape, its end.
func (s *Spliced) Kinks() []float64 {
	var kinks []float64
	if s.threshold > 0 {
		kinks = append(kinks, s.threshold)
	}
	if s.shape < 0 {
		kinks = append(kinks, s.threshold-s.scale/s.shape)
	}
	return kinks
}

func (s *Spliced) String() string {
	if s.source != "" {
		return s.source
	}
	text := "spliced:threshold=" + spell(s.threshold) + ",shape=" + spell(s.shape) + ",scale=" + spell(s.scale) + ",tail=" + spell(s.share)
	if s.body != nil {
		text += "," + strings.TrimPrefix(s.body.String(), "table:")
	}
	return text
}
