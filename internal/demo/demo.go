// Package demo holds the demo's company and replays its history.
package demo

import (
	"bytes"
	"context"
	_ "embed"
	"slices"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/settings"
	"github.com/ruinwatch/ruinwatch/internal/stream"
)

// Introduction says what the demo shows.
const Introduction = `Replaying a company's years 1980-1990 over two minutes. Press Ctrl-C to stop.
  company              three lines under one capital; capital, premiums and reinsurance are assumed
  danish-fire          real losses (Copenhagen Reinsurance), under a layer
  simulated-motor      simulated: a book that worsens and recovers
  simulated-liability  simulated: claims that are reported late`

const (
	// frames are under a week each, as a line that is a week behind its group is warned of.
	frames    = 640
	frameTime = 2 * time.Minute / frames
	// headStart is the years sent in the first frame, so that the first estimates do not rest on a handful of claims.
	headStart = 1
	// capital is the company's, and stands behind all its lines.
	capital = 1_000_000_000
)

var (
	//go:embed danish-fire.csv
	danishLosses []byte
	//go:embed settings.yaml
	settingsFile []byte
)

var opening = event.At(time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC))

// Settings describe the company and its lines, and leave the default rules in force.
func Settings() (*settings.Settings, error) { return settings.Parse(settingsFile) }

// Danish gives the real Danish fire losses in time order, after an assumed capital and premium rate.
func Danish(portfolio string) ([]event.Event, error) {
	events, _, err := eventfile.Decode("danish-fire.csv", bytes.NewReader(danishLosses), eventfile.Options{
		Portfolio: portfolio, Start: opening,
		Surplus: new(decimal.NewFromInt(150_000_000)), Premium: new(decimal.NewFromInt(700_000_000)),
	})
	return events, err
}

// company gives the log of the company's own capital, and of each of its lines. They end with the last Danish loss.
func company() (logs [][]event.Event, end event.Instant, err error) {
	danish, err := Danish("danish-fire")
	if err != nil {
		return nil, 0, err
	}
	danish = slices.DeleteFunc(danish, func(e event.Event) bool { return e.Type == event.Capital })
	logs = [][]event.Event{{{Portfolio: "company", ID: "capital", Type: event.Capital, Time: opening, Amount: decimal.NewFromInt(capital)}}, danish}
	for _, l := range simulatedLines {
		logs = append(logs, l.events())
	}
	return logs, danish[len(danish)-1].Time, nil
}

// Replay publishes the company's history at a steady pace. Each frame ends with a tick, so that no line's clock lags the company's.
func Replay(ctx context.Context, publisher *stream.Publisher) error {
	logs, last, err := company()
	if err != nil {
		return err
	}
	first, sent := opening.AddYears(headStart), make([]int, len(logs))
	ticks := time.Tick(frameTime)
	for frame := 1; frame <= frames; frame++ {
		upTo := first + (last-first)*event.Instant(frame)/frames
		upTo -= upTo % event.Day
		for i, log := range logs {
			for ; sent[i] < len(log) && log[sent[i]].Time <= upTo; sent[i]++ {
				if err := publisher.Publish(ctx, &log[sent[i]]); err != nil {
					return err
				}
			}
			tick := event.Event{Portfolio: log[0].Portfolio, ID: "tick-" + strconv.Itoa(frame), Type: event.Tick, Time: upTo}
			if err := publisher.Publish(ctx, &tick); err != nil {
				return err
			}
		}
		if err := publisher.Flush(ctx); err != nil {
			return err
		}
		select {
		case <-ticks:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}
