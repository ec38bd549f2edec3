package eventfile

import (
	"fmt"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// Summary is what was understood of a file.
type Summary struct {
	Events   int
	Rejects  []event.Reject // the first bad lines of a log
	Rejected int            // how many there were in all
}

func (s *Summary) String() string { return fmt.Sprintf("Read %d events.", s.Events) }

// Scan visits a file's events.
func Scan(path string, o Options, visit func(*event.Event) error) (*Summary, error) {
	contents, err := Read(path, o)
	if err != nil {
		return nil, err
	}
	for i := range contents.Events {
		if err := visit(&contents.Events[i]); err != nil {
			return nil, err
		}
	}
	return &Summary{Events: len(contents.Events), Rejects: contents.Rejects, Rejected: len(contents.Rejects)}, nil
}
