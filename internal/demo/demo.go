// Package demo holds the demo's two portfolios and replays them.
package demo

import (
	"bytes"
	"context"
	_ "embed"
	"time"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/settings"
	"github.com/ruinwatch/ruinwatch/internal/stream"
)

// Introduction says what the demo shows.
const Introduction = `Replaying two portfolios over two minutes. Press Ctrl-C to stop.
  danish-fire      real losses, 1980-1990 (Copenhagen Reinsurance); the capital and the premium are assumed
  simulated-motor  a simulated book that worsens and recovers`

const (
	frames    = 480
	frameTime = 250 * time.Millisecond
	// headStart is the years sent in the first frame, so that the first estimates do not rest on a handful of claims.
	headStart = 0.35
)

var (
	//go:embed danish-fire.csv
	danishLosses []byte
	//go:embed settings.yaml
	settingsFile []byte
)

// Settings describe the two portfolios, and leave the default rules in force.
func Settings() (*settings.Settings, error) { return settings.Parse(settingsFile) }

// Danish gives the real Danish fire losses in time order, after an assumed capital and premium rate.
func Danish(portfolio string) ([]event.Event, error) {
	events, _, err := eventfile.Decode("danish-fire.csv", bytes.NewReader(danishLosses), eventfile.Options{
		Portfolio: portfolio, Start: event.At(time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)),
		Surplus: new(decimal.NewFromInt(150_000_000)), Premium: new(decimal.NewFromInt(700_000_000)),
	})
	return events, err
}

// Replay publishes both portfolios side by side, each at the steady pace that ends it with the last frame.
func Replay(ctx context.Context, publisher *stream.Publisher) error {
	danish, err := Danish("danish-fire")
	if err != nil {
		return err
	}
	logs := [][]event.Event{danish, Motor("simulated-motor", event.At(time.Now()))}
	sent := make([]int, len(logs))
	ticks := time.Tick(frameTime)
	for frame := event.Instant(1); frame <= frames; frame++ {
		for i, log := range logs {
			first, last := log[0].Time.AddYears(headStart), log[len(log)-1].Time
			for upTo := first + (last-first)*frame/frames; sent[i] < len(log) && log[sent[i]].Time <= upTo; sent[i]++ {
				if err := publisher.Publish(ctx, &log[sent[i]]); err != nil {
					return err
				}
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
