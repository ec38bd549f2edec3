package eventfile

import (
	"cmp"
	"crypto/sha256"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

func readTable(input io.Reader, options Options, now event.Instant) (*Contents, error) {
	rows := csv.NewReader(input)
	header, err := rows.Read()
	if err != nil {
		return nil, fmt.Errorf("no header row: %w", err)
	}
	columns := map[string]int{}
	for i, name := range header {
		columns[strings.ToLower(strings.TrimSpace(name))] = i
	}
	for field, name := range map[string]string{"time": cmp.Or(options.TimeColumn, "date"), "amount": options.AmountColumn} {
		if i, ok := columns[strings.ToLower(name)]; ok {
			columns[field] = i
		}
		if _, ok := columns[field]; !ok && (field == "amount" || !options.amountsOnly) {
			return nil, fmt.Errorf("no %s column among %q; name it with --%[1]s-column", field, header)
		}
	}
	contents := &Contents{}
	repeats := map[[sha256.Size]byte]int{}
	for number := 2; ; number++ {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			return contents, nil
		} else if err != nil {
			return nil, err
		}
		e, err := rowEvent(options, func(field string) string {
			if i, ok := columns[field]; ok {
				return strings.TrimSpace(row[i])
			}
			return ""
		})
		if e.ID == "" { // The same row always gets the same id, and its repeats get the next ones.
			digest := sha256.Sum256(e.AppendJSON(nil))
			repeats[digest]++
			e.ID = fmt.Sprintf("row-%x-%d", digest[:10], repeats[digest])
		}
		if err == nil && !options.amountsOnly {
			err = e.Check(now)
		}
		if err != nil {
			return nil, fmt.Errorf("row %d: %w", number, err)
		}
		contents.Events = append(contents.Events, e)
	}
}

func rowEvent(options Options, cell func(field string) string) (event.Event, error) {
	e := event.Event{Portfolio: cmp.Or(cell("portfolio"), options.Portfolio), ID: cell("id"), Ref: cell("ref")}
	var typeErr, timeErr, untilErr, amountErr error
	e.Type, typeErr = event.ParseType(cmp.Or(cell("type"), "claim"))
	if cell("time") != "" {
		e.Time, timeErr = event.ParseInstant(cell("time"))
	}
	if cell("until") != "" {
		e.Until, untilErr = event.ParseInstant(cell("until"))
	}
	if e.Type.HasAmount() {
		e.Amount, amountErr = event.ParseAmount(cell("amount"))
	}
	return e, cmp.Or(typeErr, timeErr, untilErr, amountErr)
}
