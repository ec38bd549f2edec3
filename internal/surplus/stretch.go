package surplus

import "github.com/ruinwatch/ruinwatch/internal/event"

// Stretch is a straight piece of the path, from just after the jump at From to just before the jump at To.
type Stretch struct {
	From, To   event.Instant
	Start, End float64

	before    tally
	pulse     pulse
	coverLeft float64 // at From
}

// tally is what has been observed on the path up to some point.
type tally struct {
	Begun        bool
	Below        bool // The path reaches this point from below zero.
	Lowest       float64
	Spells       int64
	TimeBelow    float64
	RecoveryCost float64
}

// Level is the surplus at an instant of the stretch.
func (s *Stretch) Level(at event.Instant) float64 {
	if at == s.To {
		return s.End
	}
	return s.Start + float64((s.End-s.Start)*(float64(at-s.From)/float64(s.To-s.From)))
}

func (s *Stretch) tallyAt(at event.Instant) tally {
	t, start, end := s.before, s.Start, s.Level(at)
	low, high := min(start, end), max(start, end)
	if !t.Begun || low < t.Lowest {
		t.Begun, t.Lowest = true, low
	}
	if low < 0 {
		if start >= 0 || !t.Below {
			t.Spells++
		}
		// The part below zero is a trapezium, or a triangle if the line crosses zero.
		span := at.YearsSince(s.From)
		if high > 0 {
			span, high = span*(-low/(high-low)), 0
		}
		t.TimeBelow += span
		t.RecoveryCost -= float64(span*(low+high)) / 2
	}
	// A path that climbs to exactly zero and jumps down at that instant never was at zero.
	t.Below = end < 0 || end == 0 && start < 0
	return t
}

// A Measure gives one of the ledger's figures at an instant of a stretch. Each is monotone along a stretch.
type Measure func(s *Stretch, at event.Instant) float64

// Measures are the ledger's figures, by their JSON paths.
var Measures = map[string]Measure{
	ClaimsSilence:            func(s *Stretch, at event.Instant) float64 { q := s.Quiet(at); return q.Days / q.Explained },
	CoverLeft:                func(s *Stretch, _ event.Instant) float64 { return s.coverLeft },
	"surplus":                (*Stretch).Level,
	"observed.lowest":        func(s *Stretch, at event.Instant) float64 { return s.tallyAt(at).Lowest },
	"observed.spells":        func(s *Stretch, at event.Instant) float64 { return float64(s.tallyAt(at).Spells) },
	"observed.time_below":    func(s *Stretch, at event.Instant) float64 { return s.tallyAt(at).TimeBelow },
	"observed.recovery_cost": func(s *Stretch, at event.Instant) float64 { return s.tallyAt(at).RecoveryCost },
}
