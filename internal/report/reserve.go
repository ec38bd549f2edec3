package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/human"
)

// Reserve writes a triangle, the reserve, and the chain ladder beside it.
func Reserve(w io.Writer, s *estimators.ReserveStudy) error {
	t, r := s.Triangle, s.Reserve
	rows := [][]string{{"Losses from"}}
	for i, row := range t.Rows {
		rows[0] = append(rows[0], strconv.Itoa((i+1)*t.Months))
		cells := []string{t.Origins[i]}
		for _, amount := range row {
			cells = append(cells, human.Number(amount))
		}
		rows = append(rows, cells)
	}
	p := &page{assessment: &estimators.Assessment{Footnotes: s.Footnotes}}
	text := "Incurred so far, by months from the start of the period of loss:\n" + Table(rows, 1) + "\n" + Table([][]string{
		{"Reserve on " + s.AsOf.Format(time.DateOnly), fmt.Sprintf("%s (90%% interval %s to %s)", human.Money(*r.Total), human.Money(r.Interval[0]), human.Money(r.Interval[1]))},
		{"  for " + human.Number(*r.UnreportedClaims) + " unreported claims", human.Money(*r.Unreported)},
		{"  for the development of known ones", human.Money(*r.Development)},
		{"Chain ladder", p.figure("chain_ladder.total", s.ChainLadder.Total, human.Money) + p.footnote("chain_ladder")},
		{"  Mack's standard error", p.figure("chain_ladder.standard_error", s.ChainLadder.StandardError, human.Money)},
	}, 2)
	for i, note := range p.notes {
		text += fmt.Sprintf("[%d] %s.\n", i+1, strings.ToUpper(note[:1])+note[1:])
	}
	_, err := io.WriteString(w, text)
	return err
}
