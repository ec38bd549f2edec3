package eventfile

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/ruinwatch/ruinwatch/internal/estimators/compound"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// mostPolicyRows bounds a table of policies.
const mostPolicyRows = 1_000_000

// policyColumns are the names of each field, in lower case and without spaces or dashes.
var policyColumns = map[string][]string{
	"probability": {"probability", "q", "qx", "p", "prob", "claimprobability", "claimprob", "probabilityofclaim"},
	"amount":      {"amount", "suminsured", "sumassured", "benefit", "claimamount", "faceamount"},
	"law":         {"claims", "law", "claimlaw", "claim", "severity"},
	"count":       {"count", "policies", "n", "number", "numberofpolicies", "noofpolicies", "npolicies", "policycount", "lives"},
	"limit":       {"limit"},
	"share":       {"share"},
	"deductible":  {"deductible", "excess"},
}

// ReadPolicies reads a CSV table of policies from a file, or from standard input for "-".
func ReadPolicies(path string) ([]compound.Policy, error) {
	file := os.Stdin
	if path != "-" {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
	}
	input := bufio.NewReader(file)
	head, _ := input.Peek(4096)
	header, _, _ := bytes.Cut(head, []byte("\n"))
	rows := csv.NewReader(input)
	rows.FieldsPerRecord, rows.TrimLeadingSpace = -1, true
	for _, separator := range ";\t" {
		if bytes.Count(header, []byte{byte(separator)}) > bytes.Count(header, []byte{byte(rows.Comma)}) {
			rows.Comma, rows.TrimLeadingSpace = separator, separator != '\t'
		}
	}
	if bytes.HasPrefix(head, []byte("\xef\xbb\xbf")) {
		_, _ = input.Discard(3)
	}
	policies, err := policiesFrom(func() ([]string, int, error) {
		cells, err := rows.Read()
		if err != nil {
			return nil, 0, err
		}
		number, _ := rows.FieldPos(0)
		return cells, number, nil
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return policies, nil
}

// policiesFrom reads a header and then policies from next, which gives each row with its number, and io.EOF at the end.
func policiesFrom(next func() (cells []string, number int, err error)) ([]compound.Policy, error) {
	header, _, err := next()
	if err != nil {
		return nil, fmt.Errorf("no header row, such as probability,amount,count: %w", err)
	}
	table, err := newPolicyTable(header)
	if err != nil {
		return nil, err
	}
	var policies []compound.Policy
	for range mostPolicyRows + 1 {
		cells, number, err := next()
		switch {
		case errors.Is(err, io.EOF) && len(policies) == 0:
			return nil, errors.New("there is no policy under the header")
		case errors.Is(err, io.EOF):
			return policies, nil
		case err != nil:
			return nil, err
		case strings.TrimSpace(strings.Join(cells, "")) == "":
			continue
		case len(cells) != len(header):
			return nil, fmt.Errorf("row %d has %d cells, but the header has %d; put a law or a number that holds a comma in double quotes", number, len(cells), len(header))
		}
		policy, err := table.policy(cells)
		if err != nil {
			return nil, fmt.Errorf("row %d: %w", number, err)
		}
		policies = append(policies, policy)
	}
	return nil, fmt.Errorf("there are more than %d rows; put like policies in one row with a count", mostPolicyRows)
}

type policyTable struct {
	columns map[string]int
	laws    map[string]law.Law // By their text, so that each is parsed once.
}

func newPolicyTable(header []string) (*policyTable, error) {
	t := &policyTable{columns: map[string]int{}, laws: map[string]law.Law{}}
	for i, name := range header {
		plain := strings.Join(strings.FieldsFunc(strings.ToLower(name), func(r rune) bool {
			return unicode.IsSpace(r) || r == '_' || r == '-' || r == '.'
		}), "")
		for field, names := range policyColumns {
			if !slices.Contains(names, plain) {
				continue
			}
			if earlier, ok := t.columns[field]; ok {
				return nil, fmt.Errorf("both %q and %q could be the %s; rename one", header[earlier], name, field)
			}
			t.columns[field] = i
		}
	}
	has := func(field string) bool { _, ok := t.columns[field]; return ok }
	switch {
	case !has("probability"):
		return nil, fmt.Errorf("no column of claim probabilities among %.40q; name it probability, prob or q", header)
	case !has("amount") && !has("law"):
		return nil, fmt.Errorf("no column of amounts or laws among %.40q; name it amount, sum insured or benefit, or else claims or law", header)
	}
	for _, field := range []string{"limit", "share", "deductible"} {
		if has(field) {
			return nil, fmt.Errorf("the column %q is not supported; give what each policy pays, as an amount or as a law with limit= and share=", header[t.columns[field]])
		}
	}
	return t, nil
}

func (t *policyTable) policy(cells []string) (p compound.Policy, err error) {
	cell := func(field string) string {
		if i, ok := t.columns[field]; ok {
			return strings.TrimSpace(cells[i])
		}
		return ""
	}
	number := func(field, text string) float64 {
		value, failure := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if failure != nil && err == nil {
			err = fmt.Errorf("the %s %.40q is not a number; write it like 1250.5", field, text)
		}
		return value
	}
	probability, percent := strings.CutSuffix(cell("probability"), "%")
	if p.Probability, p.Count = number("probability", probability), 1; percent {
		p.Probability /= 100
	}
	if cell("count") != "" {
		p.Count = number("count", cell("count"))
	}
	pays := cell("amount") + cell("law")
	switch {
	case err != nil:
	case (cell("amount") == "") == (cell("law") == ""):
		err = errors.New("give either an amount or a law")
	case cell("law") != "" && !strings.ContainsFunc(pays, unicode.IsLetter), cell("law") == "" && !strings.Contains(pays, ":"):
		p.Amount = number("amount", pays)
	case t.laws[pays] != nil:
		p.Claims = t.laws[pays]
	default:
		p.Claims, err = law.Parse(pays, ReadAmounts)
		t.laws[pays] = p.Claims
	}
	if err != nil {
		return p, err
	}
	return p, p.Check()
}
