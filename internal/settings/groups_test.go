package settings

import (
	"slices"
	"strings"
	"testing"
)

func TestBadGroupsAreRefusedByNameAndLine(t *testing.T) {
	for source, want := range map[string]string{
		"groups:\n  a: {members: [x, a]}":                                                          "line 2: the group a contains itself",
		"groups:\n  a: {members: [b]}\n  b: {members: [c]}\n  c: {members: [b]}":                   "line 4: the group b contains itself",
		"groups:\n  a: {members: [x, x]}":                                                          "line 2: the group a counts x twice",
		"groups:\n  a: {members: [x, b]}\n  b: {members: [x]}":                                     "line 3: the group a counts x twice",
		"portfolios: {x: {currency: DKK}, z: {currency: eur}}\ngroups:\n  a: {members: [y, x, z]}": "line 3: the group a mixes currencies: x is in DKK, and z in EUR",
		"portfolios: {x: {currency: DKK}}\ngroups:\n  a: {members: [x], currency: EUR}":            "line 3: the group a mixes currencies",
		"groups:\n  a:\n    members: [x]\n    reinsurance: []":                                     "line 4: the group a cannot have reinsurance; put it on the members",
		"groups:\n  a: {floor: 5}":                                                                 "line 2: the group a has no members",
		"portfolios: {a: {}}\ngroups:\n  a: {members: [x]}":                                        "line 3: a is under both",
		"defaults: {currency: kroner}":                                                             "line 1: currency: give a code",
	} {
		if _, err := Parse([]byte(source)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q gave %v, want %s", source, err, want)
		}
	}
}

func TestGroupsNestAndShareMembers(t *testing.T) {
	source := "portfolios: {x: {currency: DKK}}\ngroups: {all: {members: [home, z], floor: 5}, home: {members: [x, y]}, view: {members: [x]}}"
	s, err := Parse([]byte(source))
	if err != nil {
		t.Fatal(err)
	}
	all, x, alone := s.For("all"), s.For("x"), s.For("alone")
	if all.Currency != "DKK" || all.Options.Floor != 5 || !slices.Equal(s.Within("all"), []string{"all", "home", "x", "y", "z"}) || !slices.Equal(x.Groups, []string{"home", "view"}) {
		t.Errorf("the group is %+v, and its member %+v", all, x)
	}
	if len(x.RulesWithoutCapital()) != 1 || len(alone.RulesWithoutCapital()) != len(s.Rules) || len(all.RulesWithoutCapital()) != len(s.Rules) {
		t.Error("only a member is exempt, and only from the rules on surplus and ruin")
	}
	if s, err = Parse([]byte(source + "\nrules: [{name: insolvent, measure: surplus, below: 0}]")); err != nil {
		t.Fatal(err)
	} else if x = s.For("x"); len(x.RulesWithoutCapital()) != 1 {
		t.Error("a member is exempt from a written rule")
	}
}
