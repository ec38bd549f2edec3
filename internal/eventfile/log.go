package eventfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/table"
)

// isLog reports whether a file is JSON. Its first line may be a bad one.
func isLog(file *table.File) bool {
	_, second, _ := bytes.Cut(file.Head, []byte("\n"))
	return isArray(file.Head) || bytes.HasPrefix(file.Head, []byte("{")) || bytes.HasPrefix(second, []byte(`{"`))
}

func isArray(head []byte) bool {
	rest, found := bytes.CutPrefix(head, []byte("["))
	rest = bytes.TrimSpace(rest)
	return found && (bytes.HasPrefix(rest, []byte("{")) || bytes.HasPrefix(rest, []byte("]")))
}

func logReading(file *table.File, o Options, now event.Instant) reading {
	return func(s *Summary, visit func(*event.Event) error) error {
		var e event.Event
		take := func(unit string, number int, raw []byte) (err error) {
			if e, err = event.Parse(raw, o.Portfolio, now); err != nil {
				s.reject(o.Portfolio, fmt.Sprintf("%s %d: %v", unit, number, err), raw)
				return nil
			}
			return visit(&e)
		}
		first, rest, _ := bytes.Cut(file.Head, []byte("\n"))
		if isArray(file.Head) || string(bytes.TrimSpace(first)) == "{" && bytes.HasPrefix(bytes.TrimSpace(rest), []byte(`"`)) {
			s.format = file.Describe("JSON")
			return readValues(file, take)
		}
		s.format = file.Describe("JSON Lines")
		lines := table.NewLines(file.Text())
		for number := 1; lines.Scan(); number++ {
			if number > table.MaxRows {
				return fmt.Errorf("there are more than %d lines; split the file", table.MaxRows)
			}
			if line := bytes.TrimSpace(lines.Bytes()); len(line) > 0 {
				if err := take("line", number, line); err != nil {
					return err
				}
			}
		}
		return lines.Err()
	}
}

// readValues reads an array of events, or events that each take several lines.
func readValues(file *table.File, take func(string, int, []byte) error) error {
	limited := &table.LimitedReader{Source: file.Text(), Left: table.MaxRowBytes, Err: errors.New("it is longer than the limit of 1 MiB")}
	decoder := json.NewDecoder(limited)
	var err error
	if isArray(file.Head) {
		_, err = decoder.Token()
	}
	number := 0
	var line bytes.Buffer
	for err == nil && decoder.More() {
		var raw json.RawMessage
		number, limited.Left = number+1, table.MaxRowBytes
		if err = decoder.Decode(&raw); err == nil {
			line.Reset()
			_ = json.Compact(&line, raw) // It was just decoded. A reject is sent on as one line.
			if err := take("item", number, line.Bytes()); err != nil {
				return err
			}
		}
	}
	if err == nil && isArray(file.Head) {
		_, err = decoder.Token()
	}
	if err != nil {
		return fmt.Errorf("the JSON is broken or cut short at item %d: %w", number, err)
	} else if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return fmt.Errorf("there is more after item %d ends the JSON; write one array, or one event a line", number)
	}
	return nil
}
