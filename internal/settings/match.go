package settings

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// maxMatched bounds each list of a match.
const maxMatched = 10_000

// Match chooses the alerts that a receiver hears of. An empty list leaves none out.
type Match struct{ Severities, Portfolios []string }

// Takes tells whether an alert matches. One about the monitor itself has no portfolio, and concerns them all.
func (m *Match) Takes(a *alert.Alert) bool {
	return (len(m.Severities) == 0 || slices.Contains(m.Severities, a.Severity)) &&
		(len(m.Portfolios) == 0 || a.Portfolio == "" || slices.Contains(m.Portfolios, a.Portfolio))
}

// Unmatched names the queues of the receivers whose match leaves an alert out.
func (s *Settings) Unmatched(a *alert.Alert) []string {
	keys := []string{}
	for i := range s.Receivers {
		if r := &s.Receivers[i]; !r.Match.Takes(a) {
			keys = append(keys, r.Key)
		}
	}
	return keys
}

func (m *Match) read(n *yaml.Node) error {
	return mapping(n, keys{
		"severity": oneOrMore(&m.Severities, maxMatched, func(word string) (string, error) {
			if word = strings.ToLower(word); !slices.Contains(severities, word) {
				return "", fmt.Errorf("severity %.40q is unknown; use %s", word, strings.Join(severities, ", "))
			}
			return word, nil
		}),
		"portfolios": oneOrMore(&m.Portfolios, maxMatched, func(name string) (string, error) { return name, event.CheckPortfolio(name) }),
	})
}

// oneOrMore reads a value, or a list of them that is not empty.
func oneOrMore(target *[]string, most int, check func(string) (string, error)) reader {
	one := func(n *yaml.Node) (err error) {
		var value string
		if err = text(&value)(n); err == nil {
			value, err = check(value)
			*target = append(*target, value)
		}
		return err
	}
	return func(n *yaml.Node) error {
		switch {
		case n.Kind != yaml.SequenceNode:
			return one(n)
		case len(n.Content) == 0:
			return errors.New("the list is empty, so nothing would be sent")
		}
		return list(n, most, one)
	}
}
