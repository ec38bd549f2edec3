package settings

import (
	"slices"

	"go.yaml.in/yaml/v3"
)

// Blank is true if there was no file, or it holds not even {}.
func (s *Settings) Blank() bool { return s.blank }

// Succeeding gives the file to put in force when these settings follow a stored one. What was lost is not thereby
// changed, since that would resolve alerts whose breach goes on: a bare `rules:` keeps the stored rules, and blank
// settings keep all but the receivers, to which only a file that names them may send.
func (s *Settings) Succeeding(stored []byte) []byte {
	before, err := document(stored)
	if err != nil || empty(before) {
		return s.Source
	}
	var merged *yaml.Node
	if s.blank {
		merged = before
		i := keyAt(before, "receivers")
		if i < 0 {
			return stored
		}
		merged.Content = slices.Delete(merged.Content, i, i+2)
	} else if i := keyAt(before, "rules"); s.bareRules && i >= 0 && len(resolve(before.Content[i+1]).Content) > 0 {
		merged, _ = document(s.Source) // It has been parsed.
		merged.Content[keyAt(merged, "rules")+1] = before.Content[i+1]
	} else {
		return s.Source
	}
	room := MaxBytes
	source, err := yaml.Marshal(spelledOut(merged, &room))
	if err == nil {
		_, err = Parse(source)
	}
	if err != nil || room < 0 {
		return s.Source
	}
	return source
}

// keyAt is the place of a key in a mapping's content, or -1.
func keyAt(mapping *yaml.Node, key string) int {
	for i := 0; i < len(mapping.Content); i += 2 {
		if mapping.Content[i].Value == key {
			return i
		}
	}
	return -1
}

// spelledOut copies up to room nodes with no aliases, whose anchors may be in a part that is left behind.
func spelledOut(n *yaml.Node, room *int) *yaml.Node {
	n = resolve(n)
	plain := &yaml.Node{Kind: n.Kind, Style: n.Style, Tag: n.Tag, Value: n.Value}
	for _, child := range n.Content {
		if *room--; *room < 0 {
			break
		}
		plain.Content = append(plain.Content, spelledOut(child, room))
	}
	return plain
}
