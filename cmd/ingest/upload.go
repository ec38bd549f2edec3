package main

import (
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/upload"
)

func newUpload() *cobra.Command {
	var monitor api
	var asJSON bool
	query := url.Values{}
	cmd := &cobra.Command{
		Use:   "upload FILE --portfolio NAME",
		Short: "Bring a portfolio in line with a file",
		Long: "Give a file to a running monitor, all or nothing (- is standard input). With --replace it is the whole truth\n" +
			"for its source: new rows are added, changed ones corrected and missing ones withdrawn.\n" +
			"The same upload twice changes nothing, and 'ingest undo' takes one back.",
		Example: `  ingest upload january.xlsx --portfolio motor --surplus 2000000 --premium 6000000
  ingest upload february.xlsx --portfolio motor --replace --as-of 2026-02-28 --dry-run`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if query.Get("portfolio") == "" {
				return errUnnamed
			} else if query.Has("as_of") && query.Get("replace") != "true" {
				return command.Usagef("--as-of needs --replace")
			}
			summary, err := monitor.upload(cmd, args[0], query)
			if err != nil {
				return err
			}
			next := fmt.Sprintf("This is upload %d; 'ingest undo %[1]d' takes it back.", summary.ID)
			if summary.DryRun {
				next = "This was a dry run, so nothing was written."
			} else if summary.ID == 0 {
				next = "Nothing changed."
			}
			return printSummary(cmd, summary, next, asJSON)
		},
	}
	apiFlags(cmd, &monitor)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the summary as JSON")
	parameters := command.FileFlagSet(&eventfile.Options{})
	parameters.Lookup("source").Usage = "`name` of the series of files that revise one another (default claims or premiums, by what the file holds)"
	parameters.Bool("replace", false, "take the file as the whole truth for its source")
	parameters.Bool("dry-run", false, "say what would change, and write nothing")
	parameters.Func("as-of", "with --replace, leave the past as it is and book each difference at this `date`", func(text string) error {
		_, err := event.ParseInstant(text)
		return err
	})
	parameters.VisitAll(func(flag *pflag.Flag) {
		flag.Value = forwarded{flag.Value, strings.ReplaceAll(flag.Name, "-", "_"), query}
		if flag.DefValue == "false" {
			flag.DefValue = "" // The help knows a default that goes without saying by the value's own type.
		}
	})
	cmd.Flags().AddFlagSet(parameters)
	return cmd
}

// forwarded is a flag that is checked here, and goes to the monitor as a parameter.
type forwarded struct {
	pflag.Value
	name  string
	query url.Values
}

func (f forwarded) Set(text string) error {
	err := f.Value.Set(text)
	if f.Type() == "bool" {
		f.query.Set(f.name, f.String())
	} else {
		f.query.Add(f.name, text)
	}
	return err
}

func (a *api) upload(cmd *cobra.Command, path string, query url.Values) (summary *upload.Summary, err error) {
	if query.Set("name", "standard input"); path == "-" {
		err = a.post(cmd.Context(), "uploads", query, cmd.InOrStdin(), 0, &summary)
		return summary, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	} else if info.IsDir() {
		return nil, fmt.Errorf("%s is a folder; name a file in it", path)
	}
	query.Set("name", filepath.Base(path))
	err = a.post(cmd.Context(), "uploads", query, file, info.Size(), &summary)
	return summary, err
}

func newUndo() *cobra.Command {
	var monitor api
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "undo UPLOAD",
		Short:   "Take an upload back",
		Long:    "Take an upload back, by the number that 'ingest upload' gave. Its file can then be uploaded again.",
		Example: "  ingest undo 7",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if _, err := strconv.ParseUint(args[0], 10, 63); err != nil {
				return command.Usagef("%.40q is not an upload's number; /api/v1/uploads lists them", args[0])
			}
			var summary upload.Summary
			if err := monitor.post(cmd.Context(), "uploads/"+args[0]+"/undo", nil, nil, 0, &summary); err != nil {
				return err
			}
			return printSummary(cmd, &summary, "Upload "+args[0]+" is undone.", asJSON)
		},
	}
	apiFlags(cmd, &monitor)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the summary as JSON")
	return cmd
}

func printSummary(cmd *cobra.Command, s *upload.Summary, next string, asJSON bool) error {
	if s.Read != "" {
		cmd.PrintErrln(s.Read)
	}
	for _, warning := range s.Warnings {
		cmd.PrintErrln("Warning:", warning)
	}
	if asJSON {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(s)
	}
	_, err := fmt.Fprintf(cmd.OutOrStdout(), "Rows of %s, source %q: %d added, %d changed, %d withdrawn, %d unchanged.\nEffect on the surplus: %s.\n%s\n",
		s.Portfolio, s.Source, s.Added, s.Changed, s.Withdrawn, s.Unchanged, s.SurplusChange, next)
	return err
}
