package report

import (
	"errors"
	"io"

	"github.com/ruinwatch/ruinwatch/internal/backtest"
	"github.com/ruinwatch/ruinwatch/internal/settings"
)

// About is what the HTML report says of where its figures came from.
type About struct {
	// File is the log as the user named it. The report shows only its last element.
	File string
	// Read is what the reader understood and assumed, as it was printed: eventfile.Summary's String.
	Read string
	// Settings has an entry for each run of the comparison, in its order.
	Settings []*settings.Settings
	// Version is the program's.
	Version string
}

// Backtest writes the summary for a terminal.
func Backtest(io.Writer, *backtest.Comparison) error { return errors.ErrUnsupported }

// BacktestCSV writes the tables into a directory, which it makes if need be.
func BacktestCSV(string, *backtest.Comparison) error { return errors.ErrUnsupported }

// BacktestHTML writes the report as one page that needs no other file.
func BacktestHTML(io.Writer, *backtest.Comparison, About) error { return errors.ErrUnsupported }
