package experience

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
)

const (
	// A claim straggles if it is dated graceDays before the clock that it finds. One of over a year before is old history.
	graceDays = 7
	// A batch is part of a load if it has over loadClaims, or over a loadShare-th of those known, and the clock stands still.
	loadClaims, loadShare = 200, 4
	// It takes fewestBatches with fewestStragglers in all, and one claim in stragglerShare, to make a habit.
	fewestBatches, fewestStragglers, stragglerShare = 3, 5, 20
	// stragglerHalfLife is the years in which a claim comes to count half.
	stragglerHalfLife = 0.25
)

// Stragglers counts the claims that came with old dates and no loss date. It alone, in a tally, depends on the
// order of arrival, so the log cannot give it again. It enters no figure.
type Stragglers struct {
	Clock event.Instant
	// Late of All the claims of recent Batches straggled. Both fade as the clock moves.
	Late, All float64
	Batches   int64
}

// Habitual reports whether claims keep straggling.
func (s *Stragglers) Habitual() bool {
	return s.Batches >= fewestBatches && s.Late >= fewestStragglers && s.Late*stragglerShare >= s.All
}

// Receive counts a live batch that has moved the clock to an instant. changes visits its claims as they were and as they are.
func (t *Tally) Receive(clock event.Instant, changes func(visit func(history.Claim, int64)) error) error {
	s, known := &t.Stragglers, t.RateClaims
	var all, late, old int64 // A revision of a known claim leaves them as they were.
	err := changes(func(claim history.Claim, sign int64) {
		t.Count(claim, sign)
		switch all += sign; {
		case claim.Occurred != 0 || claim.At > s.Clock-graceDays*event.Day:
		case claim.At > s.Clock.AddYears(-1):
			late += sign
		default:
			old += sign
		}
	})
	fade := math.Exp2(-max(clock.YearsSince(s.Clock), 0) / stragglerHalfLife)
	if s.Late, s.All = fade*s.Late, fade*s.All; s.Late < 0.5 {
		s.Batches = 0
	}
	loading := old > late || clock-s.Clock < graceDays*event.Day && late > min(loadClaims, known/loadShare)
	if s.Clock = clock; all > 0 && !loading {
		if s.All += float64(all); late > 0 {
			s.Late, s.Batches = s.Late+float64(late), s.Batches+1
		}
	}
	return err
}
