package report

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/human"
)

// Aggregate writes the moments, quantiles and tail means of total claims.
func Aggregate(w io.Writer, a *estimators.AggregateFigures) error {
	p := &page{assessment: &estimators.Assessment{Footnotes: a.Footnotes}}
	moments := Table([][]string{
		{"Mean total", p.figure("mean", a.Mean, human.Number)},
		{"Variance", p.figure("variance", a.Variance, human.Number)},
		{"Standard deviation", p.figure("variance", a.Variance, func(variance float64) string { return human.Number(math.Sqrt(variance)) })},
	}, 2)
	rows := [][]string{{"Quantile", "Total claims", "Tail mean"}}
	for i, quantile := range a.Quantiles {
		path := fmt.Sprintf("quantiles.%d.", i)
		rows = append(rows, []string{
			fmt.Sprintf("%.9g%%", 100*quantile.Probability),
			p.figure(path+"amount", quantile.Amount, human.Number), p.figure(path+"tail_mean", quantile.TailMean, human.Number),
		})
	}
	legend := "A tail mean is the mean total in the worst years: at 99%, the worst 1%.\nMethod: " + a.Method + ".\n"
	for i, note := range p.notes {
		legend += fmt.Sprintf("[%d] %s.\n", i+1, strings.ToUpper(note[:1])+note[1:])
	}
	_, err := io.WriteString(w, strings.Join([]string{moments, Table(rows, 1), legend}, "\n"))
	return err
}
