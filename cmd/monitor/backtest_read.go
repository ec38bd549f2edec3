package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/backtest"
	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
)

// From manyEvents on, the heap may grow by tightHeadroom percent between collections, and no longer
// double. Packed events hold no pointers, so collecting more often costs little.
const (
	manyEvents    = 2_000_000
	tightHeadroom = 5
)

// readPacked reads all of a book's events into memory.
func readPacked(cmd *cobra.Command, book eventfile.Book, options eventfile.Options) (*event.Packed, *eventfile.Summary, error) {
	options.Portfolio = cmp.Or(options.Portfolio, portfolioOf(book.Claims[0]))
	if err := event.CheckPortfolio(options.Portfolio); err != nil {
		return nil, nil, command.Usagef("--portfolio: %w", err)
	}
	var finish func()
	options.Progress, finish = showProgress(cmd, "Reading")
	defer finish()

	// The reader runs aside, as it sees no interrupt while it waits on a pipe or surveys a table.
	ctx, events, done := cmd.Context(), &event.Packed{}, make(chan error, 1)
	var summary *eventfile.Summary
	go func() {
		var err error
		summary, err = book.Scan(options, func(e *event.Event) error {
			if events.Add(e); events.Len() == manyEvents && os.Getenv("GOGC") == "" {
				debug.SetGCPercent(tightHeadroom)
			} else if events.Len() > backtest.MaxEvents {
				return fmt.Errorf("there are more than %d events; backtest the portfolios one by one", backtest.MaxEvents)
			}
			return ctx.Err()
		})
		done <- err
	}()
	select {
	case err := <-done:
		return events, summary, err
	case <-ctx.Done():
		return nil, nil, ctx.Err()
	}
}

// portfolioOf makes a portfolio's name of a file's: "Motor claims 2024.csv.gz" gives Motor-claims-2024.
func portfolioOf(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	name = regexp.MustCompile(`[^A-Za-z0-9_]+`).ReplaceAllString(strings.TrimSuffix(name, filepath.Ext(name)), "-")
	name = strings.Trim(name, "-")
	return cmp.Or(name[:min(len(name), event.MaxNameLength)], "portfolio")
}

// showProgress gives a function that moves a bar in hundredths, and one that clears it.
func showProgress(cmd *cobra.Command, doing string) (move func(done, total int64), finish func()) {
	bar := command.Progress(cmd, doing, 100)
	return func(done, total int64) {
		if total > 0 {
			_ = bar.Set64(min(100*done/total, 99))
		}
	}, func() { _ = bar.Finish() }
}
