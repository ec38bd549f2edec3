package estimators

import (
	"cmp"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/reserve"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// ReserveStudy sets a book's reserve beside its triangle and the chain ladder.
type ReserveStudy struct {
	AsOf        time.Time         `json:"as_of"`
	Reserve     *Reserve          `json:"reserve"`
	ChainLadder ChainLadder       `json:"chain_ladder"`
	Triangle    *reserve.Triangle `json:"triangle"`
	figure.Footnotes
}

// ChainLadder is the reserve by that method, with Mack's standard error.
type ChainLadder struct {
	Total         *float64 `json:"total"`
	StandardError *float64 `json:"standard_error"`
}

// mostShown is the most periods in a triangle whose grain was not chosen.
const mostShown = 16

// StudyReserve gives the study at a grain of 1, 3 or 12 months, or with 0 at the finest that is easy to read.
func StudyReserve(book *reserve.Book, estimate *Reserve, clock event.Instant, months int) *ReserveStudy {
	s := &ReserveStudy{AsOf: clock.Time(), Reserve: estimate, Footnotes: figure.NewFootnotes()}
	for _, grain := range []int{1, 3, 12} {
		if s.Triangle = book.Triangle(clock, cmp.Or(months, grain)); months != 0 || len(s.Triangle.Rows) <= mostShown {
			break
		}
	}
	total, standardError := s.Triangle.ChainLadder()
	s.ChainLadder = ChainLadder{s.Record("chain_ladder.total", total), s.Record("chain_ladder.standard_error", standardError)}
	if next := (clock + event.Day).Time(); next.Day() != 1 || (int(next.Month())-1)%s.Triangle.Months != 0 {
		s.Notes["chain_ladder"] = "the last period is not over, and the chain ladder takes it as whole, so it errs low"
	}
	return s
}
