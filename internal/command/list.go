package command

import (
	"errors"
	"regexp"

	"github.com/spf13/pflag"
)

// AmountsFlag adds a flag that takes amounts, as a list with commas or by repetition.
func AmountsFlag(flags *pflag.FlagSet, target *[]float64, name, usage string) {
	flags.Float64SliceVar(target, name, nil, usage)
	flag := flags.Lookup(name)
	flag.Value, flag.DefValue = amounts{flag.Value}, ""
}

type amounts struct{ pflag.Value }

// thousandsGroup is an item that nobody writes as a number of its own, as in 300,000 or 1,050.
var thousandsGroup = regexp.MustCompile(`,0\d\d(\D|$)`)

func (a amounts) Set(text string) error {
	if thousandsGroup.MatchString(text) {
		return errors.New("a comma separates the items of a list; write an amount without thousands separators, such as 300000")
	}
	return a.Value.Set(text)
}
