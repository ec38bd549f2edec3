package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/access"
	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/stream"
)

type sendFlags struct {
	file      eventfile.Options
	url       string
	namespace stream.Namespace
	login     access.Login
	speed     float64
	rename    bool
}

func newSend() *cobra.Command {
	var f sendFlags
	cmd := &cobra.Command{
		Use:   "send FILE --portfolio NAME",
		Short: "Publish a file's events",
		Long: "Publish the events in a JSON Lines, CSV, TSV or xlsx file, gzipped or not (- is standard input).\n" +
			"Nothing is sent until the whole file has been read. Sending a file again changes nothing.",
		Example: `  ingest send events.jsonl --portfolio fire
  ingest send claims.xlsx --portfolio motor --surplus 2000000 --premium 6000000
  ingest send fire.jsonl --portfolio drill --rename --speed 30d`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.url, "nats", "nats://127.0.0.1:4222", "`URL` of NATS")
	command.NamespaceFlag(cmd, &f.namespace)
	command.NATSFlags(cmd, &f.login)
	command.ReadEnvironment(cmd)
	command.FileFlags(cmd, &f.file)
	flags.BoolVar(&f.rename, "rename", false, "send every event to --portfolio, whichever it names itself")
	flags.Func("speed", "replay in order of time at this `pace`: 30d is 30 days a second, and 60 is 60 times real time", func(text string) (err error) {
		f.speed, err = stream.ParseSpeed(text)
		return err
	})
	return cmd
}

func (f *sendFlags) run(cmd *cobra.Command, path string) error {
	if err := f.login.Load(); err != nil {
		return err
	}
	events, summary, err := f.read(path)
	if err != nil {
		return err
	}
	if cmd.PrintErrln(summary); looksRevisable(path, events, summary) {
		cmd.PrintErrln("This looks like an extract whose amounts get revised. 'ingest send' adds a changed row to the old one, so if\n" +
			"the file is a revision of an earlier one, use 'ingest upload --replace', which also mends what was counted twice.")
	}
	if events.Len()+summary.Rejected == 0 {
		return errors.New("the file holds no event to send")
	}
	// NATS reports a forbidden subject on the side, and leaves the message itself to time out.
	ctx, refuse := context.WithCancelCause(cmd.Context())
	defer refuse(nil)
	cmd.SetContext(ctx)
	onError := nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
		if errors.Is(err, nats.ErrPermissionViolation) {
			refuse(err)
		}
	})
	conn, err := stream.Connect(f.url, command.Logger(cmd), append(f.login.Options(), onError)...)
	if errors.Is(err, stream.ErrUnreachable) {
		return fmt.Errorf("%w; start 'monitor serve', or pass --nats", err)
	} else if err != nil {
		return err
	}
	defer conn.Close()
	conn.Namespace = f.namespace
	err = f.send(cmd, conn.Publisher(), events, summary)
	if cause := context.Cause(ctx); err != nil && errors.Is(cause, nats.ErrPermissionViolation) {
		return fmt.Errorf("%w; check the portfolio and this user's permissions, and then send the file again", cause)
	}
	return err
}

func (f *sendFlags) read(path string) (*event.Packed, *eventfile.Summary, error) {
	named := f.file.Portfolio
	if named == "" && f.rename {
		return nil, nil, command.Usagef("--rename needs --portfolio")
	} else if f.rename && f.file.Group != "" {
		return nil, nil, command.Usagef("--rename makes one portfolio of all the events, so leave out --group")
	} else if named == "" {
		f.file.Portfolio = unnamed
	} else if err := event.CheckPortfolio(named); err != nil {
		return nil, nil, err
	}
	var events event.Packed
	found := map[string]bool{}
	summary, err := eventfile.Scan(path, f.file, func(e *event.Event) error {
		if f.rename {
			e.Portfolio = named
		}
		if named == "" && e.Portfolio == unnamed {
			return errUnnamed
		}
		if e.Portfolio != f.file.Group || e.Portfolio == named {
			found[e.Portfolio] = true
		}
		events.Add(e)
		return nil
	})
	switch {
	case errors.Is(err, errUnnamed):
		return nil, nil, errUnnamed
	case err != nil:
		return nil, nil, err
	case named == "" && summary.Rejected > 0 && len(found) != 1:
		return nil, nil, command.Usagef("%s\nname a portfolio with --portfolio, under which the bad lines will be kept", summary)
	}
	for own := range found {
		if named != "" && !found[named] {
			return nil, nil, fmt.Errorf("the events name their own portfolio, such as %s; leave out --portfolio, or add --rename to send them to %s", own, named)
		} else if named == "" {
			f.file.Portfolio = own
		}
	}
	return &events, summary, nil
}

// unnamed stands in for the portfolio while a file is read that may name its own.
const unnamed = "-"

var errUnnamed = command.Usagef("name the portfolio with --portfolio")

// send publishes the bad lines too, so that the service keeps them with their reasons.
func (f *sendFlags) send(cmd *cobra.Command, publisher *stream.Publisher, events *event.Packed, summary *eventfile.Summary) error {
	ctx, total := cmd.Context(), events.Len()+len(summary.Rejects)
	bar := command.Progress(cmd, "Sending", total)
	err := publisher.Replay(ctx, events, f.speed, func() { _ = bar.Set(publisher.Acknowledged) })
	for _, reject := range summary.Rejects {
		if err == nil {
			err = publisher.PublishLine(ctx, f.file.Portfolio, reject.Raw)
		}
	}
	if err == nil {
		err = publisher.Flush(ctx)
	}
	_ = bar.Finish()
	if err != nil {
		return fmt.Errorf("%d of %d events were acknowledged, then: %w; it is safe to send the file again", publisher.Acknowledged, total, err)
	}
	if summary.Rejected > 0 {
		cmd.PrintErrf("%d of the %d bad lines were sent too, and will be listed at /api/v1/rejects.\n", len(summary.Rejects), summary.Rejected)
	}
	if _, err = fmt.Fprintf(cmd.OutOrStdout(), "%d of %d events acknowledged by the stream.\n", publisher.Acknowledged, total); err != nil {
		return err
	}
	cmd.PrintErrln("The ledger checks them next, and lists any that it rejects at /api/v1/rejects.")
	if f.file.Group != "" {
		cmd.PrintErrf("The monitor adds the portfolios up only if its settings list them: groups: {%s: {members: [...]}}.\n", f.file.Group)
	}
	if f.file.Surplus != nil || f.file.Premium != nil {
		cmd.PrintErrln("If --surplus or --premium was sent before with another amount or date, the first stands and this one is rejected.\n" +
			"To change one, void opening-capital or opening-premium-rate, and send the right event under a new id.")
	}
	return nil
}

var revisionWords = regexp.MustCompile(`(?i)revis|correct|amend|updat|restat|extract|incurred|estimate|to.?date`)

// looksRevisable is true of a table with one row for each claim number, or whose name or amounts speak of revision.
// The stream cannot be asked what was sent before.
func looksRevisable(path string, events *event.Packed, summary *eventfile.Summary) bool {
	if summary.Claims == 0 || len(summary.Columns) == 0 {
		return false
	}
	numbered := false
	for _, column := range summary.Columns {
		if column.ReadAs == "amount" && revisionWords.MatchString(column.Name) {
			return true
		}
		numbered = numbered || column.ReadAs == "ref" || column.ReadAs == "id"
	}
	const sampled = 10_000
	refs := map[string]bool{}
	for i := range min(events.Len(), sampled) {
		if e := events.WithoutAmount(i); e.Ref != "" {
			numbered, refs[e.Ref] = numbered && !refs[e.Ref], true
		}
	}
	return numbered || revisionWords.MatchString(filepath.Base(path))
}
