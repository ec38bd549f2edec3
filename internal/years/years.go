// Package years reads, writes and measures durations. Every rate and duration
// in ruinwatch is in years of 365.25 days.
package years

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

const (
	// Days is the length of a year in days.
	Days = 365.25
	// Micros is the length of a year in microseconds, the resolution of event times.
	Micros = Days * 24 * 3600 * 1e6
	// Max is the longest duration that Parse accepts.
	Max = 100_000
)

var (
	spelling = regexp.MustCompile(`^((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,3})?) ?([a-z]*)$`)
	perYear  = map[string]float64{
		"": 1, "y": 1, "mo": 12, "w": Days / 7, "d": Days,
		"h": Days * 24, "min": Days * 24 * 60, "s": Days * 24 * 3600,
	}
)

// Parse reads a duration, which is never negative: years ("0.25"), or a number
// with a unit ("90d", "3mo", "1y").
func Parse(text string) (float64, error) {
	var count, units float64
	if parts := spelling.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text))); parts != nil {
		count, _ = strconv.ParseFloat(parts[1], 64) // Overflow gives +Inf, which is refused below.
		units = perYear[parts[2]]
	}
	if units == 0 {
		return 0, fmt.Errorf("%.40q is not a duration; write years (0.25) or add one of the units y, mo, w, d, h, min, s (3mo)", text)
	}
	if count/units > Max {
		return 0, fmt.Errorf("%.40q is longer than the limit of %d years", text, Max)
	}
	return count / units, nil
}

// Format writes a duration as Parse reads it, in the largest unit that gives a whole number.
func Format(years float64) string {
	for _, unit := range []string{"y", "mo", "d", "h", "min", "s"} {
		count := years * perYear[unit]
		if whole := math.Round(count); math.Abs(count-whole) <= 1e-12*count && whole < 1e6 {
			return strconv.FormatFloat(whole, 'f', -1, 64) + unit
		}
	}
	return strconv.FormatFloat(years, 'g', -1, 64) + "y"
}
