package surplus

import (
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// Point is a corner of the path. A jump is two points at one time.
type Point struct {
	Time    event.Instant `json:"time"`
	Surplus float64       `json:"surplus"`
}

// Ends gives the stretch's first and last point.
func (s *Stretch) Ends() [2]Point { return [2]Point{{s.From, s.Start}, {s.To, s.End}} }

// Chart collects the path between two instants in a bounded number of points. Past that
// number it keeps the lowest and the highest point of each slice of time, so no low is lost.
type Chart struct {
	Points  []Point `json:"points"`
	Thinned bool    `json:"thinned"`

	from, to event.Instant
	most     int
}

// NewChart starts a chart of at most the given number of points, which is at least 4.
func NewChart(from, to event.Instant, most int) *Chart {
	return &Chart{Points: []Point{}, from: from, to: to, most: most}
}

// AddStretch adds the part of the next stretch that lies in the chart.
func (c *Chart) AddStretch(s *Stretch) {
	from, to := max(s.From, c.from), min(s.To, c.to)
	if startsInside := from == s.From; from < to || from == to && startsInside {
		c.add(Point{from, s.Level(from)})
		c.add(Point{to, s.Level(to)})
	}
}

// AddExtremes stands for the next part of the path by its lowest and highest point.
func (c *Chart) AddExtremes(low, high Point) {
	if high.Time <= low.Time { // At one time, the high mostly comes first: claims are the jumps.
		low, high = high, low
	}
	c.add(low)
	c.add(high)
	c.Thinned = true
}

func (c *Chart) add(point Point) {
	if n := len(c.Points); n == 0 || c.Points[n-1] != point {
		c.Points = append(c.Points, point)
	}
	if len(c.Points) > 4*c.most {
		c.thin()
	}
}

// Finish brings the chart down to its number of points.
func (c *Chart) Finish() *Chart {
	if len(c.Points) > c.most {
		c.thin()
	}
	return c
}

func (c *Chart) thin() {
	width := (c.to-c.from)/event.Instant(c.most/2-1) + 1
	slice := func(i int) event.Instant { return (c.Points[i].Time - c.from) / width }
	kept := []int{0}
	for first := 0; first < len(c.Points); {
		low, high, next := first, first, first
		for ; next < len(c.Points) && slice(next) == slice(first); next++ {
			if c.Points[next].Surplus < c.Points[low].Surplus {
				low = next
			}
			if c.Points[next].Surplus > c.Points[high].Surplus {
				high = next
			}
		}
		kept, first = append(kept, min(low, high), max(low, high)), next
	}
	kept = slices.Compact(append(kept, len(c.Points)-1))
	for to, from := range kept {
		c.Points[to] = c.Points[from]
	}
	c.Points, c.Thinned = c.Points[:len(kept)], true
}
