package law

import (
	"fmt"
	"maps"
	"math"
	"regexp"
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
	{"halfnormal:scale=12", readHalfNormal},
	{"mixexp:weights=0.8/0.2,means=5/30", readMixExp},
	{"lognormal:meanlog=7,sdlog=1.5", readLognormal},
	{"pareto:shape=4,scale=20", readPareto},
	{"burr:shape1=2,shape2=2.5,scale=15", readBurr},
	{"loggamma:shapelog=2,ratelog=5,min=100", readLogGamma},
	{"benktander1:alpha=2,beta=0.5,min=100", readBenktander1},
	{"benktander2:alpha=1,beta=0.5,min=100", readBenktander2},
	{"table:values=10/50/200,weights=6/3/1", readTable},
	{"empirical:file=claims.csv", readEmpirical},
	{"spliced:threshold=100,shape=0.2,scale=60,tail=0.1,values=10/50,weights=2/1", readSpliced},
	{"beta:shape1=2,shape2=3,min=0,max=0.1", readBeta},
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
	names := make([]string, len(families))
	for i, f := range families {
		if names[i], _, _ = strings.Cut(f.example, ":"); names[i] != name {
			continue
		}
		parsed, err := f.parse(rest, readFile)
		if err != nil {
			return nil, fmt.Errorf("%s: %w; write it like %s", name, err, f.example)
		}
		return parsed, nil
	}
	return nil, fmt.Errorf("%.40q is not a family of laws%s; write one like\n  %s", name, suggest(name, names), strings.Join(Examples(), "\n  "))
}

func (f family) parse(text string, readFile func(path string) ([]float64, error)) (Law, error) {
	p := &parameters{unread: map[string]string{}, readFile: readFile}
	p.split(text)
	base := f.read(p)
	above, limit, share, factor := p.optional("above", 0), p.optional("limit", 0), p.optional("share", 0), p.optional("factor", 1)
	layers := p.layers("layers")
	if len(p.unread) > 0 { // A misspelt name is the cause of the missing one, so it comes first.
		unknown := slices.Min(slices.Collect(maps.Keys(p.unread)))
		return nil, fmt.Errorf("there is no parameter %.40q%s", unknown, suggest(unknown, p.absent))
	}
	if p.err != nil {
		return nil, p.err
	}
	parsed, err := Bound(base, above, limit)
	if err == nil {
		parsed, err = Cede(parsed, layers...)
	}
	if err == nil {
		parsed, err = Retain(parsed, 0, share)
	}
	if err == nil {
		parsed, err = Scale(parsed, factor)
	}
	if err != nil {
		return nil, err
	}
	return parsed, checkRange(parsed, base)
}

// afterPath matches the parameters that may follow the path of a file.
var afterPath = regexp.MustCompile(`(?i)(,\s*(above|limit|layers|share|factor|threshold)\s*=[^,]*)+$`)

// parameters hands a family its values and keeps the first mistake.
type parameters struct {
	unread   map[string]string
	absent   []string // The names that were asked for and not given.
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
		if name != "file" { // A path may hold commas, so it takes all that it can.
			value, text, _ = strings.Cut(value, ",")
		} else if at := afterPath.FindStringIndex(value); at != nil {
			value, text = value[:at[0]], value[at[0]+1:]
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
		p.absent = append(p.absent, name)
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
	} else if name != "limit" && (value < 1/largestParameter || value > largestParameter) { // A cap may be out of reach.
		p.fail(fmt.Errorf("%s must be from %g to %g, not %v", name, 1/largestParameter, largestParameter, value))
	}
	return value
}

// optional reads a positive parameter that may be left out.
func (p *parameters) optional(name string, otherwise float64) float64 {
	if _, given := p.unread[name]; !given {
		p.absent = append(p.absent, name)
		return otherwise
	}
	return p.positive(name)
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
