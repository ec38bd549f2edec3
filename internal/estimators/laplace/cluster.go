package laplace

import (
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// A cluster sums over neighbouring atoms by one power series, and splits in two
// where that would not converge. The cost then hardly depends on their number.
type cluster struct {
	atoms        []law.Atom
	series       *powerSeries // About the middle; made on first use, as are the halves.
	lower, upper *cluster
}

func (c *cluster) span() (middle, radius float64) {
	first, last := c.atoms[0].Value, c.atoms[len(c.atoms)-1].Value
	return (first + last) / 2, (last - first) / 2
}

func (c *cluster) expand() *powerSeries {
	if c.series == nil {
		c.series = new(powerSeries)
		middle, radius := c.span()
		for _, atom := range c.atoms {
			c.series.add(atom.Probability, (atom.Value-middle)/radius)
		}
	}
	return c.series
}

func (c *cluster) mass() float64 { return c.expand()[0] }

// sum is Σ p·exp(−sx) over the atoms, and its derivative in s. size is |s|.
func (c *cluster) sum(s complex128, size float64) (value, slope complex128) {
	if len(c.atoms) <= 2 {
		for _, atom := range c.atoms {
			term := times(exp(times(s, -atom.Value)), atom.Probability)
			value, slope = value+term, slope-times(term, atom.Value)
		}
		return value, slope
	}
	middle, radius := c.span()
	if size*radius <= seriesRadius {
		sum, sumSlope := horner(c.expand()[:termsFor(size*radius)], times(s, -radius))
		shift := exp(times(s, -middle))
		return shift * sum, -shift * (times(sum, middle) + times(sumSlope, radius))
	}
	if c.lower == nil {
		half := sort.Search(len(c.atoms)-1, func(i int) bool { return c.atoms[i].Value > middle })
		c.lower, c.upper = &cluster{atoms: c.atoms[:half]}, &cluster{atoms: c.atoms[half:]}
	}
	value, slope = c.lower.sum(s, size)
	upper, upperSlope := c.upper.sum(s, size)
	return value + upper, slope + upperSlope
}
