// Package eventfile reads events from the files that people have: JSON Lines and CSV.
package eventfile

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// Options say how to read a file.
type Options struct {
	Portfolio    string // for events that name none
	TimeColumn   string
	AmountColumn string
	// Surplus and Premium add a capital and a premium_rate event at Start, or else at the first claim.
	Surplus, Premium *decimal.Decimal
	Start            event.Instant

	// Progress, which may be nil, is told how much of the work is done.
	Progress func(done, total int64)

	amountsOnly bool
}

// Contents is what a file held. A line of an event log that the service would
// reject is a reject here too; a bad cell in a table is an error.
type Contents struct {
	Events  []event.Event
	Rejects []event.Reject
}

// Read reads a file, or standard input for "-".
func Read(path string, options Options) (*Contents, error) {
	file := os.Stdin
	if path != "-" {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
	}
	return Decode(path, file, options)
}

// Decode reads a file's bytes; name is for messages.
func Decode(name string, source io.Reader, options Options) (*Contents, error) {
	input := bufio.NewReader(source)
	if mark, _ := input.Peek(3); string(mark) == "\xef\xbb\xbf" {
		_, _ = input.Discard(3)
	}
	read := readTable
	if head, _ := input.Peek(512); bytes.HasPrefix(bytes.TrimSpace(head), []byte("{")) {
		read = readLines
	}
	contents, err := read(input, options, event.At(time.Now()))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	contents.addOpening(options)
	return contents, nil
}

// ReadClaims gives the total of each claim in a file, which needs no times. Claims that share a ref are one.
func ReadClaims(path string, options Options) ([]float64, error) {
	options.Portfolio, options.amountsOnly = cmp.Or(options.Portfolio, "file"), true
	contents, err := Read(path, options)
	if err != nil {
		return nil, err
	}
	if len(contents.Rejects) > 0 {
		return nil, fmt.Errorf("%s: %s, in %.80q", path, contents.Rejects[0].Reason, contents.Rejects[0].Raw)
	}
	var totals []float64
	for _, claim := range experience.ClaimsIn(contents.Events) {
		totals = append(totals, claim.Total)
	}
	return totals, nil
}

// ReadAmounts is ReadClaims for a file whose columns need no naming.
func ReadAmounts(path string) ([]float64, error) { return ReadClaims(path, Options{}) }

func readLines(input io.Reader, options Options, now event.Instant) (*Contents, error) {
	contents := &Contents{}
	lines := bufio.NewScanner(input)
	lines.Buffer(nil, 8*event.MaxBytes)
	for lines.Scan() {
		line := bytes.TrimSpace(lines.Bytes())
		if len(line) == 0 {
			continue
		}
		e, err := event.Parse(line, options.Portfolio, now)
		if err != nil {
			contents.Rejects = append(contents.Rejects, event.Reject{Portfolio: options.Portfolio, Reason: err.Error(), Raw: bytes.Clone(line)})
			continue
		}
		contents.Events = append(contents.Events, e)
	}
	return contents, lines.Err()
}

func (c *Contents) addOpening(options Options) {
	start := options.Start
	for _, e := range c.Events {
		if options.Start == 0 && e.Type == event.Claim && (start == 0 || e.Time < start) {
			start = e.Time
		}
	}
	var opening []event.Event
	if options.Surplus != nil {
		opening = append(opening, event.Event{Portfolio: options.Portfolio, ID: "opening-capital", Type: event.Capital, Time: start, Amount: *options.Surplus})
	}
	if options.Premium != nil {
		opening = append(opening, event.Event{Portfolio: options.Portfolio, ID: "opening-premium-rate", Type: event.PremiumRate, Time: start, Amount: *options.Premium})
	}
	c.Events = append(opening, c.Events...)
}
