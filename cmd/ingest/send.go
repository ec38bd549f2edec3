package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/stream"
)

const shownRejects = 5

func newSend() *cobra.Command {
	var options eventfile.Options
	var url string
	cmd := &cobra.Command{
		Use:   "send FILE --portfolio NAME",
		Short: "Publish a file's events",
		Long:  "Publish the events in a JSON Lines or CSV file (- is standard input). Sending a file again changes nothing.",
		Example: `  ingest send events.jsonl --portfolio fire
  ingest send claims.csv --portfolio motor --surplus 2000000 --premium 6000000`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if options.Portfolio == "" {
				return command.Usagef("name the portfolio with --portfolio")
			} else if err := event.CheckPortfolio(options.Portfolio); err != nil {
				return err
			}
			contents, err := eventfile.Read(args[0], options)
			if err != nil {
				return err
			}
			conn, err := stream.Connect(url, command.Logger(cmd))
			if err != nil {
				return fmt.Errorf("%w; start 'monitor serve', or pass --nats", err)
			}
			defer conn.Close()
			return send(cmd, conn.Publisher(), contents)
		},
	}
	cmd.Flags().StringVar(&url, "nats", "nats://127.0.0.1:4222", "`URL` of NATS")
	command.ReadEnvironment(cmd)
	command.FileFlags(cmd, &options)
	return cmd
}

// send publishes the bad lines too, so that the service keeps them with their reasons.
func send(cmd *cobra.Command, publisher *stream.Publisher, contents *eventfile.Contents) error {
	total := len(contents.Events) + len(contents.Rejects)
	bar := command.Progress(cmd, "Sending", total)
	err := publish(cmd.Context(), publisher, contents, func() { _ = bar.Set(publisher.Acknowledged) })
	_ = bar.Finish()
	if err != nil {
		return fmt.Errorf("%d of %d events were acknowledged, then: %w; it is safe to send the file again", publisher.Acknowledged, total, err)
	}
	if bad := contents.Rejects; len(bad) > 0 {
		cmd.PrintErrf("%d of the events are bad, and will be listed at /api/v1/rejects:\n", len(bad))
		for _, reject := range bad[:min(len(bad), shownRejects)] {
			cmd.PrintErrf("  %s, in %.80q\n", reject.Reason, reject.Raw)
		}
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "%d of %d events acknowledged by the stream.\n", publisher.Acknowledged, total)
	return err
}

func publish(ctx context.Context, publisher *stream.Publisher, contents *eventfile.Contents, progress func()) error {
	for i := range contents.Events {
		if err := publisher.Publish(ctx, &contents.Events[i]); err != nil {
			return err
		}
		if i%1000 == 0 {
			progress()
		}
	}
	for _, reject := range contents.Rejects {
		if err := publisher.PublishLine(ctx, reject.Portfolio, reject.Raw); err != nil {
			return err
		}
	}
	return publisher.Flush(ctx)
}
