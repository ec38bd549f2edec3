package command

import (
	"errors"
	"slices"
	"strconv"
	"time"
	_ "time/tzdata" // Windows and bare containers have no table of time zones.

	"github.com/shopspring/decimal"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/spelling"
)

// choice adds a flag without a value, which excludes the others that set the same target.
func choice[T comparable](cmd *cobra.Command, target *T, value T, name, usage string) {
	cmd.Flags().BoolFunc(name, usage, func(text string) error {
		var none T
		if on, err := strconv.ParseBool(text); !on {
			return err
		} else if *target != none && *target != value {
			return errors.New("an earlier flag says otherwise")
		}
		*target = value
		return nil
	})
}

// FormatFlags adds the flags that say how any table is stored.
func FormatFlags(cmd *cobra.Command, options *eventfile.Options) {
	cmd.Flags().StringVar(&options.Sheet, "sheet", "", "`name` of the workbook's sheet")
	cmd.Flags().StringVar(&options.Encoding, "encoding", "", "code `page` of a text that is neither Unicode nor Windows-1252")
	cmd.Flags().Func("rows", "`first-last` row of the table, with its header, where a sheet holds several", options.Rows.Set)
	choice(cmd, &options.Mark, spelling.Point, "decimal-point", "numbers are written like 1,250.50")
	choice(cmd, &options.Mark, spelling.Comma, "decimal-comma", "numbers are written like 1.250,50")
}

// TableFlags adds the flags of every command that reads a table of events.
func TableFlags(cmd *cobra.Command, options *eventfile.Options) {
	flags := cmd.Flags()
	flags.StringVar(&options.TimeColumn, "time-column", "", "`name` of the column of times")
	flags.StringVar(&options.OccurredColumn, "occurred-column", "", "`name` of the column of loss dates, or none")
	flags.StringVar(&options.AmountColumn, "amount-column", "", "`name` of the column of amounts")
	flags.StringVar(&options.PortfolioColumn, "portfolio-column", "", "`name` of the column of portfolios, or none")
	flags.StringVar(&options.TypeColumn, "type-column", "", "`name` of the column of event types, or none")
	flags.StringVar(&options.IDColumn, "id-column", "", "`name` of the column that identifies each row, or none")
	flags.StringVar(&options.RefColumn, "ref-column", "", "`name` of the column of claim numbers, which may repeat, or none")
	flags.StringVar(&options.CatastropheColumn, "catastrophe-column", "", "`name` of the column of codes that the claims of one storm share, or none")
	flags.StringVar(&options.ValuationColumn, "valuation-column", "", "`name` of the column of valuation dates, or none")
	flags.StringVar(&options.UntilColumn, "until-column", "", "`name` of the column of expiry dates, or none")
	flags.StringVar(&options.ExposureColumn, "exposure-column", "", "`name` of the column of each premium's exposure, or none")
	flags.StringVar(&options.CurrencyColumn, "currency-column", "", "`name` of the column of currencies, or none")
	flags.StringVar(&options.SignColumn, "sign-column", "", "`name` of the column that says debit or credit, or none")
	flags.Func("exchange", "convert a currency at this `rate`, such as JPY=0.0061; repeat it for others", options.AddRate)
	flags.Func("reserve-rows", "`what` the rows of reserves hold: changes or balances; or ignore", func(text string) error {
		options.Reserves = eventfile.Reserves(text)
		if !slices.Contains([]eventfile.Reserves{eventfile.ReserveChanges, eventfile.ReserveBalances, eventfile.ReservesIgnored}, options.Reserves) {
			return errors.New("give changes, balances or ignore")
		}
		return nil
	})
	choice(cmd, &options.Amounts, eventfile.Cumulative, "cumulative", "each row gives its claim's amount to date")
	choice(cmd, &options.Amounts, eventfile.Incremental, "incremental", "the rows of a claim add up")
	choice(cmd, &options.Sign, -1, "flip-signs", "claims are written as negative amounts")
	choice(cmd, &options.Sign, 1, "keep-signs", "negative amounts are recoveries, however many")
	flags.BoolVar(&options.AcceptDates, "accept-dates", false, "go on when a date is far from the others, or looks like a placeholder")
	FormatFlags(cmd, options)
	choice(cmd, &options.Order, spelling.DayFirst, "day-first", "03/04/2025 is 3 April")
	choice(cmd, &options.Order, spelling.MonthFirst, "month-first", "03/04/2025 is 4 March")
	choice(cmd, &options.Order, spelling.YearFirst, "year-first", "25-04-03 is 3 April 2025")
	flags.Func("serial-dates", "`kind` of the dates that are stored as numbers: excel, sas, unix, or swapped in day and month", options.Serials.Set)
	flags.Func("time-zone", "`zone` of a table's times, such as Europe/Copenhagen (default UTC)", func(name string) (err error) {
		options.Zone, err = time.LoadLocation(name)
		return err
	})
	flags.BoolVar(&options.IgnoreTotals, "ignore-totals", false, "go on when a totals row differs from the sum of the rows")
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
	flags.StringVar(&options.Source, "source", "", "a `name` that keeps this table's rows apart from equal rows of other tables")
	flags.Func("surplus", "add this opening capital, as an `amount`", amount(&options.Surplus))
	flags.Func("premium", "add this premium rate, as an `amount` a year", amount(&options.Premium))
	flags.Func("group", "`name` of the group that gets that capital and premium, once for all the file's portfolios", func(name string) error {
		options.Group = name
		return event.CheckPortfolio(name)
	})
	flags.Func("start", "`date` of that capital and premium (default the first claim's)", func(text string) (err error) {
		options.Start, err = event.ParseInstant(text)
		return err
	})
}

// FileFlagSet gives FileFlags with no command, for a service that takes them as parameters.
func FileFlagSet(options *eventfile.Options) *pflag.FlagSet {
	cmd := &cobra.Command{}
	FileFlags(cmd, options)
	return cmd.Flags()
}
