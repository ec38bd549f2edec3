// Package book runs a portfolio's ledger and the rules on it together, and leaves
// checkpoints, so that a late event costs only the steps that follow it.
package book

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/reinsurance"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// CheckpointSteps is the fewest steps from one checkpoint to the next. A checkpoint never splits an instant.
const CheckpointSteps = 256

// Book is a ledger with its rules.
type Book struct {
	Ledger surplus.Ledger
	// Feed, if it is set, notes the movements for the portfolio's groups.
	Feed *surplus.Feed
	// Pass, if it is set, is told the surplus after each instant that closes.
	Pass func(at event.Instant, surplus float64)

	portfolio string
	follower  *alert.Follower
	block     block
}

// block is the path since the last checkpoint.
type block struct {
	Steps     int
	LastEvent event.Instant
	Low, High surplus.Point
}

// Checkpoint is a book as it stood after an instant, with the extremes of the path since the checkpoint before.
type Checkpoint struct {
	At        event.Instant
	State     []byte
	Low, High surplus.Point
}

type state struct {
	Ledger *surplus.Ledger
	Open   []alert.Alert `json:",omitempty"`
	Block  block         `json:",omitzero"`
}

// Open resumes a book from what State or a checkpoint gave under the same rules, or starts one from nil.
func Open(portfolio string, rules []alert.Rule, saved []byte) (*Book, error) {
	b := &Book{portfolio: portfolio}
	var s state
	if saved != nil {
		err := json.Unmarshal(saved, &s)
		if err == nil && s.Ledger == nil {
			err = errors.New("it is empty")
		}
		if err != nil {
			return nil, fmt.Errorf("reading the stored ledger of %s: %w", portfolio, err)
		}
		b.Ledger = *s.Ledger
	}
	b.follower, b.block = alert.NewFollower(portfolio, rules, s.Open), s.Block
	return b, nil
}

// Apply takes the next step. When a checkpoint falls due before it, Apply gives that.
func (b *Book) Apply(step *surplus.Step) *Checkpoint {
	var due *Checkpoint
	// A checkpoint stands at an event, never at a premium's end alone: voiding the events
	// after it could otherwise leave it ahead of the clock.
	if clock := b.Ledger.Clock; b.block.Steps >= CheckpointSteps && b.block.Low.Time != 0 && b.block.LastEvent == clock && step.At() > clock {
		due = &Checkpoint{At: clock, Low: b.block.Low, High: b.block.High}
		b.block = block{}
		due.State = b.State()
	}
	if b.block.Steps++; !step.Ends {
		b.block.LastEvent = step.Time
	}
	if stretch, moved := b.Feed.Apply(&b.Ledger, step); moved {
		b.follower.Follow(&stretch)
		b.block.cover(&stretch)
		if b.Pass != nil {
			b.Pass(stretch.From, stretch.Start)
		}
	}
	return due
}

func (b *block) cover(s *surplus.Stretch) {
	for _, point := range s.Ends() {
		if b.Low.Time == 0 || point.Surplus < b.Low.Surplus {
			b.Low = point
		}
		if b.High.Time == 0 || point.Surplus > b.High.Surplus {
			b.High = point
		}
	}
}

// State is what Open resumes from.
func (b *Book) State() []byte {
	saved, _ := json.Marshal(state{&b.Ledger, b.follower.Open(), b.block}) // Every number in it is finite.
	return saved
}

// Alerts gives the alerts that were open when the book was opened, and all since, as they stand now.
func (b *Book) Alerts() []alert.Alert { return b.follower.Found(&b.Ledger) }

// Extremes are the lowest and the highest point of the path since the last checkpoint.
func (b *Book) Extremes() (low, high surplus.Point) { return b.block.Low, b.block.High }

// Figures are a portfolio's ledger as the API and the backtest give it.
type Figures struct {
	Portfolio string           `json:"portfolio"`
	Clock     event.Instant    `json:"clock"`
	Events    int64            `json:"events"`
	Surplus   decimal.Decimal  `json:"surplus"`
	Observed  surplus.Observed `json:"observed"`
	// Reinsurance is nil without a programme. With one, Surplus and Observed are net of it.
	Reinsurance *reinsurance.Statement `json:"reinsurance,omitempty"`
}

// Figures reads the book, whose log has the given number of events.
func (b *Book) Figures(events int64) Figures {
	return Figures{b.portfolio, b.Ledger.Clock, events, b.Ledger.Surplus(), b.Ledger.Observed(), b.Ledger.Reinsurance()}
}
