package stream

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// shortestPause is the step of a paced replay. Events that fall due within it share a message.
const shortestPause = 10 * time.Millisecond

// ParseSpeed reads a pace as a multiple of real time: 60 or 60x, or the event time that passes in a second, such as 30d.
func ParseSpeed(text string) (float64, error) {
	speed, err := strconv.ParseFloat(strings.TrimSuffix(text, "x"), 64)
	if err != nil {
		speed, err = years.Parse(strings.TrimSuffix(text, "/s"))
		speed *= years.Micros / 1e6
	}
	if err != nil || !(speed > 0) || math.IsInf(speed, 0) {
		return 0, fmt.Errorf("%.40q is no pace; write 30d for 30 days a second, or 60 for 60 times real time", text)
	}
	return speed, nil
}

// Replay publishes events, which the caller then flushes. With a speed of 0 they go at once, as they
// stand. Otherwise they go in order of time, which passes that many times faster than real time.
func (p *Publisher) Replay(ctx context.Context, events *event.Packed, speed float64, progress func()) error {
	type place struct {
		time  event.Instant
		index int
	}
	order := make([]place, events.Len())
	for i := range order {
		if order[i].index = i; speed > 0 {
			order[i].time = events.At(i).Time
		}
	}
	slices.SortStableFunc(order, func(a, b place) int { return cmp.Compare(a.time, b.time) })
	var first event.Instant // A void may have no time.
	started := time.Now()
	for sent, next := range order {
		first = cmp.Or(first, next.time)
		if next.time > first {
			due := time.Duration(min(float64(next.time-first)*1e3/speed, math.MaxInt64/2))
			if err := p.pauseUntil(ctx, started.Add(due), progress); err != nil {
				return err
			}
		}
		if err := p.Publish(ctx, new(events.At(next.index))); err != nil {
			return err
		}
		if sent%1000 == 0 {
			progress()
		}
	}
	return nil
}

func (p *Publisher) pauseUntil(ctx context.Context, due time.Time, progress func()) error {
	if time.Until(due) <= 0 {
		return nil
	}
	if err := p.Flush(ctx); err != nil {
		return err
	}
	progress()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(max(time.Until(due), shortestPause)):
		return nil
	}
}
