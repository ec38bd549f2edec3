package settings

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"github.com/ruinwatch/ruinwatch/internal/years"
)

// A reader takes the value of one key.
type reader func(*yaml.Node) error

type keys map[string]reader

type lineError struct {
	line int
	error
}

func (e lineError) Error() string { return fmt.Sprintf("line %d: %v", e.line, e.error) }

// at gives an error the line of a node, unless it has one.
func at(n *yaml.Node, err error) error {
	if err == nil || errors.As(err, &lineError{}) {
		return err
	}
	return lineError{n.Line, err}
}

// indent matches the space at the start of a line, with the dashes of a list, and after a key.
var indent = regexp.MustCompile(`(?m)^[\t\p{Zs}]*(-[\t\p{Zs}]+)*|:\p{Zs}`)

// document reads the one YAML document. A no-break space, as pasted from a page, counts as a space. A tab in the
// indent has no known width, so it is taken only where all indents are tabs, or where YAML itself allows it.
func document(source []byte) (*yaml.Node, error) {
	source = indent.ReplaceAllFunc(source, func(space []byte) []byte {
		return bytes.Map(func(r rune) rune {
			if unicode.Is(unicode.Zs, r) {
				return ' '
			}
			return r
		}, space)
	})
	root, err := decode(source)
	if err == nil {
		return root, nil
	}
	var plain []byte
	tabbed, spaced := 0, false
	for i, line := range bytes.SplitAfter(source, []byte("\n")) {
		rest := bytes.TrimLeft(line, " \t")
		space := line[:len(line)-len(rest)]
		if content := bytes.TrimSpace(rest); len(content) > 0 && content[0] != '#' {
			if spaced = spaced || bytes.HasPrefix(space, []byte(" ")); tabbed == 0 && bytes.Contains(space, []byte("\t")) {
				tabbed = i + 1
			}
		}
		plain = append(append(plain, bytes.ReplaceAll(space, []byte("\t"), []byte("  "))...), rest...)
	}
	if root, err = decode(plain); tabbed > 0 && (spaced || err != nil) {
		return nil, lineError{tabbed, errors.New("the indent has a tab, whose width is unknown; indent with spaces only")}
	}
	return root, err
}

func decode(source []byte) (*yaml.Node, error) {
	decoder := yaml.NewDecoder(bytes.NewReader(source))
	var first, second yaml.Node
	if err := decoder.Decode(&first); errors.Is(err, io.EOF) {
		return nil, nil
	} else if err != nil {
		return nil, errors.New(strings.TrimPrefix(err.Error(), "yaml: "))
	}
	if err := decoder.Decode(&second); !errors.Is(err, io.EOF) && (err != nil || !empty(second.Content[0])) {
		return nil, errors.New("there is more after ---; the settings are one YAML document")
	}
	return first.Content[0], nil
}

func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func empty(n *yaml.Node) bool { return n == nil || n.Tag == "!!null" }

// entries visits a mapping's keys and values.
func entries(n *yaml.Node, visit func(key, value *yaml.Node) error) error {
	if empty(n) {
		return nil
	} else if n.Kind != yaml.MappingNode {
		return at(n, errors.New("expected keys and values, such as {key: value}"))
	}
	seen := map[string]bool{}
	for pair := range slices.Chunk(n.Content, 2) {
		key := pair[0]
		if seen[key.Value] {
			return at(key, fmt.Errorf("%.70q is given twice", key.Value))
		}
		seen[key.Value] = true
		if err := visit(key, resolve(pair[1])); err != nil {
			return at(key, err)
		}
	}
	return nil
}

// mapping reads a mapping that may hold only the given keys.
func mapping(n *yaml.Node, known keys) error {
	return entries(n, func(key, value *yaml.Node) error {
		read := known[key.Value]
		if read == nil {
			return fmt.Errorf("unknown key %.70q; use %s", key.Value, strings.Join(slices.Sorted(maps.Keys(known)), ", "))
		}
		err := read(value)
		if err == nil || errors.As(err, &lineError{}) {
			return err
		}
		return fmt.Errorf("%s: %w", key.Value, err)
	})
}

func list(n *yaml.Node, most int, read reader) error {
	switch {
	case empty(n):
		return nil
	case n.Kind != yaml.SequenceNode:
		return errors.New("expected a list, such as [a, b]")
	case len(n.Content) > most:
		return fmt.Errorf("the list is longer than the limit of %d", most)
	}
	for _, item := range n.Content {
		if err := read(resolve(item)); err != nil {
			return at(item, err)
		}
	}
	return nil
}

func text(target *string) reader {
	return func(n *yaml.Node) error {
		if n.Kind != yaml.ScalarNode || empty(n) {
			return errors.New("expected a single value")
		}
		*target = n.Value
		return nil
	}
}

// keyword reads one of a fixed set of words, in any case.
func keyword(target *string) reader {
	return func(n *yaml.Node) error {
		err := text(target)(n)
		*target = strings.ToLower(*target)
		return err
	}
}

func number(target *float64) reader {
	return func(n *yaml.Node) (err error) {
		*target, err = strconv.ParseFloat(strings.ReplaceAll(n.Value, "_", ""), 64)
		if err != nil || math.IsNaN(*target) || math.IsInf(*target, 0) {
			return fmt.Errorf("%.40q is not a number such as 0.005 or 1000000", n.Value)
		}
		return nil
	}
}

func count(target *int64) reader {
	return func(n *yaml.Node) (err error) {
		if *target, err = strconv.ParseInt(strings.ReplaceAll(n.Value, "_", ""), 10, 64); err != nil || *target < 0 {
			return fmt.Errorf("%.40q is not a count such as 100", n.Value)
		}
		return nil
	}
}

func duration(target *float64) reader {
	return func(n *yaml.Node) (err error) {
		*target, err = years.Parse(n.Value)
		return err
	}
}

func positiveDuration(target *float64) reader {
	return func(n *yaml.Node) error {
		if err := duration(target)(n); err != nil || *target > 0 {
			return err
		}
		return errors.New("it must be longer than zero")
	}
}

// withUnit is for a short wait. A bare number is years, so one over 1 was surely meant in another unit, and would keep an alert from firing.
func withUnit(read reader) reader {
	return func(n *yaml.Node) error {
		if bare, err := strconv.ParseFloat(strings.TrimSpace(n.Value), 64); err == nil && bare > 1 {
			return fmt.Errorf("%v would be years; write %[1]vd for days, or use y, mo, w, h, min or s", bare)
		}
		return read(n)
	}
}
