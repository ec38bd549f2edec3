package simulate

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// fewestPairs is how many paths must go below zero for the spread of a share to mean something.
const fewestPairs = 50

// moments adds up a figure over the paths, and its twin with no interest.
type moments struct{ sum, squares, twins, twinSquares, products float64 }

func momentsOf(x, twin float64) moments { return moments{x, x * x, twin, twin * twin, x * twin} }

func (m *moments) add(other moments) {
	m.sum += other.sum
	m.squares += other.squares
	m.twins += other.twins
	m.twinSquares += other.twinSquares
	m.products += other.products
}

func (m *moments) mean(paths float64) figure.Figure {
	return figure.Figure{Value: m.sum / paths, Error: math.Sqrt(max(m.squares-m.sum*m.sum/paths, 0)) / paths}
}

// share is the ratio of the sum to that of the twins, of which so many went below zero.
func (m *moments) share(pairs float64) figure.Figure {
	if pairs < fewestPairs {
		return figure.Unknown("too few of the simulated paths go below zero")
	}
	ratio := min(m.sum/m.twins, 1)
	return figure.Figure{Value: ratio, Error: math.Sqrt(max(m.squares-2*ratio*m.products+ratio*ratio*m.twinSquares, 0)) / m.twins}
}
