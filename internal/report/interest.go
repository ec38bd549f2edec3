package report

import "github.com/ruinwatch/ruinwatch/internal/human"

// interestBounds are the rows of the two Cai–Dickson coefficients and their bounds.
func (p *page) interestBounds() [][]string {
	figures := p.assessment.Interest
	return [][]string{
		{"Cai–Dickson coefficient R1", p.figure("interest.r1", figures.R1, human.Number)},
		{"Bound from R1", p.probability("interest.bound1", figures.Bound1)},
		{"Cai–Dickson coefficient R2", p.figure("interest.r2", figures.R2, human.Number)},
		{"Bound from R2", p.probability("interest.bound2", figures.Bound2)},
	}
}
