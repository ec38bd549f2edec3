package verify

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// floatSlack allows for a database that was written on another kind of processor, which rounds some products otherwise.
// Money and counts are strings and integers, and must be exactly equal.
const floatSlack = 1e-12

// contrast names the first place where two values differ in their JSON form, or gives "" if they agree.
func contrast(name string, stored, want any) string {
	storedText, err := json.Marshal(stored)
	if err != nil {
		return name + " is no valid value"
	}
	wantedText, _ := json.Marshal(want) // What the log gives is finite.
	if bytes.Equal(storedText, wantedText) {
		return ""
	}
	return contrastTrees(name, tree(storedText), tree(wantedText))
}

func tree(text []byte) (value any) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	_ = decoder.Decode(&value) // The text was just encoded.
	return value
}

func contrastTrees(path string, stored, want any) string {
	switch want := want.(type) {
	case map[string]any:
		if stored, ok := stored.(map[string]any); ok {
			either := maps.Clone(stored)
			maps.Copy(either, want)
			for _, key := range slices.Sorted(maps.Keys(either)) {
				if how := contrastTrees(path+"."+key, stored[key], want[key]); how != "" {
					return how
				}
			}
			return ""
		}
	case []any:
		if stored, ok := stored.([]any); ok && len(stored) == len(want) {
			for i := range want {
				if how := contrastTrees(fmt.Sprintf("%s[%d]", path, i), stored[i], want[i]); how != "" {
					return how
				}
			}
			return ""
		}
	default:
		if stored == want || nearFloats(stored, want) {
			return ""
		}
	}
	storedText, _ := json.Marshal(stored)
	wantedText, _ := json.Marshal(want)
	return fmt.Sprintf("%s is %.100s, but the log gives %.100s", path, storedText, wantedText)
}

func nearFloats(stored, want any) bool {
	a, _ := stored.(json.Number)
	b, _ := want.(json.Number)
	x, xErr := a.Float64()
	y, yErr := b.Float64()
	return xErr == nil && yErr == nil && strings.ContainsAny(string(a+b), ".e") && math.Abs(x-y) <= floatSlack*math.Abs(y)
}
