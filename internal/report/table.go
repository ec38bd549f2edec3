// Package report writes results for a terminal.
package report

import (
	"strings"
	"unicode/utf8"
)

// Table lays rows out in columns. The first leftColumns are aligned left, and the rest right.
func Table(rows [][]string, leftColumns int) string {
	var widths []int
	for _, row := range rows {
		for i, text := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], utf8.RuneCountInString(text))
		}
	}
	var table strings.Builder
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, text := range row {
			padding := strings.Repeat(" ", widths[i]-utf8.RuneCountInString(text))
			if i < leftColumns {
				cells[i] = text + padding
			} else {
				cells[i] = padding + text
			}
		}
		table.WriteString(strings.TrimRight(strings.Join(cells, "   "), " ") + "\n")
	}
	return table.String()
}
