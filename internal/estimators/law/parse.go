package law

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

type family struct {
	example string // Names the family, and is shown with every mistake in spelling it.
	read    func(*parameters) Law
}

var families = []family{
	{"exponential:mean=10", readExponential},
	{"gamma:shape=2,scale=5", readGamma},
	{"weibull:shape=1.5,scale=800", readWeibull},
	{"lognormal:meanlog=7,sdlog=1.5", readLognormal},
	{"pareto:shape=4,scale=20", readPareto},
	{"table:values=10/50/200,weights=6/3/1", readTable},
	{"empirical:file=claims.csv", readEmpirical},
	{"spliced:threshold=100,shape=0.2,scale=60,tail=0.1,values=10/50,weights=2/1", readSpliced},
}

// Examples spells one law of each family.
func Examples() []string {
	examples := make([]string, len(families))
	for i, f := range families {
		examples[i] = f.example
	}
	return examples
}

// Parse reads a law written "family:name=value,...", with "/" between the items of a list.
// readFile gives the amounts in a file; when it is nil, laws that name a file are refused.
func Parse(text string, readFile func(path string) ([]float64, error)) (Law, error) {
	name, rest, _ := strings.Cut(text, ":")
	name = strings.ToLower(strings.TrimSpace(name))
	for _, f := range families {
		if !strings.HasPrefix(f.example, name+":") {
			continue
		}
		p := &parameters{unread: map[string]string{}, readFile: readFile}
		p.split(rest)
		parsed := readBounds(p, f.read(p))
		if len(p.unread) > 0 { // A misspelt name is the cause of the missing one, so it comes first.
			p.err = fmt.Errorf("there is no parameter %.40q", slices.Min(slices.Collect(maps.Keys(p.unread))))
		}
		if p.err != nil {
			return nil, fmt.Errorf("%s: %w; write it like %s", name, p.err, f.example)
		}
		return parsed, nil
	}
	return nil, fmt.Errorf("%.40q is not a family of laws; write one like\n  %s", name, strings.Join(Examples(), "\n  "))
}

// parameters hands a family its values and keeps the first mistake.
type parameters struct {
	unread   map[string]string
	readFile func(path string) ([]float64, error)
	err      error
}

func (p *parameters) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

func (p *parameters) split(text string) {
	for text = strings.TrimSpace(text); text != ""; {
		name, value, _ := strings.Cut(text, "=")
		name, text = strings.ToLower(strings.TrimSpace(name)), ""
		if name != "file" { // A path may hold commas, so it takes all that is left.
			value, text, _ = strings.Cut(value, ",")
		}
		if _, twice := p.unread[name]; twice {
			p.fail(fmt.Errorf("%.40s is given twice", name))
		}
		p.unread[name] = strings.TrimSpace(value)
	}
}

func (p *parameters) text(name string) string {
	value := p.unread[name]
	if value == "" {
		p.fail(fmt.Errorf("%s is missing", name))
	}
	delete(p.unread, name)
	return value
}

func (p *parameters) finite(name, text string) float64 {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		p.fail(fmt.Errorf("%s must be a finite number, not %.40q", name, text))
	}
	return value
}

func (p *parameters) number(name string) float64 { return p.finite(name, p.text(name)) }

func (p *parameters) positive(name string) float64 {
	value := p.number(name)
	if value <= 0 {
		p.fail(fmt.Errorf("%s must be above zero, not %v", name, value))
	}
	return value
}

func (p *parameters) list(name string) []float64 {
	var values []float64
	for item := range strings.SplitSeq(p.text(name), "/") {
		values = append(values, p.finite(name, item))
	}
	return values
}

// spell writes numbers with the fewest digits that read back exactly.
func spell(values ...float64) string {
	var text []byte
	for i, value := range values {
		if i > 0 {
			text = append(text, '/')
		}
		format := byte('g')
		if size := math.Abs(value); size >= 1 && size < 1e15 {
			format = 'f'
		}
		text = strconv.AppendFloat(text, value, format, -1, 64)
	}
	return string(text)
}
