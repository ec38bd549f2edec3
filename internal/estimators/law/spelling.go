package law

import (
	"fmt"
	"strings"
)

// longestWord bounds the work of comparing a word with the names.
const longestWord = 40

// suggest asks after the name nearest to a word that is unknown, or is empty if none is near.
func suggest(word string, names []string) string {
	if word == "" || len(word) > longestWord {
		return ""
	}
	nearest, least := "", min(len(word)/2, 3)+1
	for _, name := range names {
		distance := editDistance(word, name)
		if len(word) > 1 && strings.HasPrefix(name, word) {
			distance = 1
		}
		if distance < least {
			nearest, least = name, distance
		}
	}
	if nearest == "" {
		return ""
	}
	return fmt.Sprintf(" (did you mean %s?)", nearest)
}

// editDistance counts the bytes to insert, delete or replace to turn one word into another.
func editDistance(from, to string) int {
	row := make([]int, len(to)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(from) {
		diagonal := row[0]
		row[0]++
		for j := range len(to) {
			if from[i] != to[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(to)]
}
