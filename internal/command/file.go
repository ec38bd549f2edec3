package command

import (
	"github.com/shopspring/decimal"
	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
)

// TableFlags adds the flags of every command that reads a table.
func TableFlags(cmd *cobra.Command, options *eventfile.Options) {
	flags := cmd.Flags()
	flags.StringVar(&options.TimeColumn, "time-column", "", "`name` of the column of times")
	flags.StringVar(&options.AmountColumn, "amount-column", "", "`name` of the column of amounts")
}

// FileFlags adds those, and the flags that make a table of claims into a portfolio's log.
func FileFlags(cmd *cobra.Command, options *eventfile.Options) {
	TableFlags(cmd, options)
	amount := func(target **decimal.Decimal) func(string) error {
		return func(text string) error {
			value, err := event.ParseAmount(text)
			*target = &value
			return err
		}
	}
	flags := cmd.Flags()
	flags.StringVar(&options.Portfolio, "portfolio", "", "`name` of the portfolio")
	flags.Func("surplus", "add this opening capital, as an `amount`", amount(&options.Surplus))
	flags.Func("premium", "add this premium rate, as an `amount` a year", amount(&options.Premium))
	flags.Func("start", "`date` of that capital and premium (default the first claim's)", func(text string) (err error) {
		options.Start, err = event.ParseInstant(text)
		return err
	})
}
