package report

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/human"
)

// Fit writes the families ranked by AIC, the claims' tail, and the law that auto chooses.
func Fit(out io.Writer, r *estimators.Ranking) error {
	var text strings.Builder
	fmt.Fprintf(&text, "Claims: %s, with a mean of %s (standard error %s).\n",
		human.Number(float64(r.Claims)), human.Money(r.ObservedMean), human.Money(r.MeanError))
	for _, part := range []struct {
		label string
		count int64
	}{{"At the limit", r.Capped}, {"Left out, under the threshold", r.BelowThreshold}, {"Left out, zero or less", r.SetApart}} {
		if part.count > 0 {
			fmt.Fprintf(&text, "%s: %s.\n", part.label, human.Number(float64(part.count)))
		}
	}
	rows := [][]string{{"Family", "Parameters", "Log-lik.", "AIC gap", "A–D", "Mean", "Off observed"}}
	var failures [][]string
	for _, f := range r.Fits {
		if f.FamilyFigures == nil {
			failures = append(failures, []string{"  " + f.Family, f.Note})
			continue
		}
		mean, gap := "infinite", ""
		if f.Mean != nil {
			mean, gap = human.Money(*f.Mean), fmt.Sprintf("%+.1f%%", 100*(*f.Mean/r.ObservedMean-1))
		}
		rows = append(rows, []string{
			f.Family, fitParameters(f.Parameters), fmt.Sprintf("%.2f", f.LogLik), fmt.Sprintf("%.1f", f.AIC-r.Fits[0].AIC),
			fmt.Sprintf("%.2f", f.AndersonDarling), mean, strings.Replace(gap, "-0.0%", "+0.0%", 1),
		})
	}
	if len(rows) > 1 {
		text.WriteString("\n" + Table(rows, 2) + "A–D is the Anderson–Darling statistic; over 1.5 is a poor fit.\n")
	}
	if len(failures) > 0 {
		text.WriteString("\nNot fitted:\n" + Table(failures, 2))
	}
	fmt.Fprintf(&text, "\nTail index: %s.\n\nChosen: %s. Reason: %s.\n", tailIndex(r.Tail, r.Notes["tail"]), r.Chosen, r.Why)
	for _, warning := range r.Warnings {
		fmt.Fprintf(&text, "Warning: %s.\n", warning)
	}
	fmt.Fprintf(&text, "\nFor monitor calc:\n--claims %s\n", r.Law)
	_, err := io.WriteString(out, text.String())
	return err
}

func fitParameters(parameters map[string]any) string {
	short := func(value float64) string { return strconv.FormatFloat(value, 'g', 4, 64) }
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		switch value := parameters[name].(type) {
		case float64:
			parts = append(parts, name+"="+short(value))
		case []float64:
			parts = append(parts, name+"="+short(value[0])+"/"+short(value[1]))
		}
	}
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(strings.Join(parts, " "))
}

func tailIndex(tail *fit.Tail, note string) string {
	if tail == nil {
		return "unknown, as " + note
	}
	index := "none, as the tail is not heavy"
	if tail.Index > 0 {
		index = fmt.Sprintf("%.2f; moments of that order and over are infinite unless claims are capped", tail.Index)
	}
	return fmt.Sprintf("%s.\nThe %d claims above %s are generalised Pareto with shape %.3f (standard error %.3f) and scale %s",
		index, tail.Claims, human.Money(tail.Threshold), tail.Shape, tail.ShapeError, human.Money(tail.Scale))
}
