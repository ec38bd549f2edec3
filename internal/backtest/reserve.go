package backtest

import (
	"context"
	"errors"
	"fmt"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// Reserve studies the reserve of a log of one portfolio, at its clock and under the usual windows. The grain is as StudyReserve takes it.
func Reserve(ctx context.Context, events *event.Packed, months int) (*estimators.ReserveStudy, error) {
	logs, err := new(Comparison).index(ctx, events)
	switch {
	case err != nil:
		return nil, err
	case len(logs) > 1:
		return nil, fmt.Errorf("the file holds %d portfolios, and a triangle is of one; split the file, or backtest it", len(logs))
	case len(logs) == 0 || logs[0].Clock == 0:
		return nil, errors.New("the file holds no claim")
	}
	tally := experience.NewTally(0, 0)
	known, err := experienceOf(ctx, logs[0].Final(), logs[0].Count, tally, &Setup{Windows: experience.UsualWindows})
	if err != nil {
		return nil, err
	} else if known.Reserve == nil {
		return nil, errors.New("no claim has a loss date; name its column with --occurred-column, and that of the report with --time-column")
	}
	return estimators.StudyReserve(tally.Reserve, estimators.ReserveOf(known.Reserve), logs[0].Clock, months), nil
}
