package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/access"
	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/notice"
	"github.com/ruinwatch/ruinwatch/internal/receiver"
	"github.com/ruinwatch/ruinwatch/internal/settings"
	"github.com/ruinwatch/ruinwatch/internal/stream"
)

func newTestReceivers() *cobra.Command {
	var path, natsURL string
	var login access.Login
	cmd := &cobra.Command{
		Use:   "test-receivers FILE",
		Short: "Send a test notice to each receiver",
		Long: `Send a test notice to each receiver of a settings file, whatever its match, and say which took it.
It needs the receivers' secrets in its environment, and stores nothing.`,
		Example: "  monitor test-receivers settings.yaml",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := loadNamedSettings(args, &path)
			if err != nil {
				return err
			} else if len(s.Receivers) == 0 {
				return errors.New(path + " sets no receiver")
			}
			n, failed := trialNotice(s.URL), 0
			send := func(ctx context.Context, r settings.Receiver) (err error) {
				var bus *stream.Conn
				if r.Kind == settings.NATS {
					if err := login.Load(); err != nil {
						return err
					}
					if bus, err = stream.Connect(natsURL, command.Logger(cmd), login.Options()...); err != nil {
						return err
					}
					defer bus.Close()
				}
				return receiver.New(r, bus).Send(ctx, n)
			}
			for _, r := range s.Receivers {
				outcome := "sent"
				if err := send(cmd.Context(), r); err != nil {
					outcome, failed = "failed: "+err.Error(), failed+1
				}
				if _, err := fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", r.Name, outcome); err != nil {
					return err
				}
			}
			if failed > 0 {
				return fmt.Errorf("%d of %d receivers did not take the notice", failed, len(s.Receivers))
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&path, "config", "", "the settings `file`, in place of the argument")
	cmd.Flags().StringVar(&natsURL, "nats", "nats://127.0.0.1:4222", "`URL` of NATS, for a receiver of that kind")
	command.NATSFlags(cmd, &login)
	command.ReadEnvironment(cmd)
	return cmd
}

func trialNotice(dashboard string) *notice.Notice {
	now := time.Now().UTC()
	words := &alert.Explanation{Summary: "This is a test of the receiver, and says nothing of any portfolio.", Cause: "Somebody ran monitor test-receivers."}
	if dashboard != "" {
		words.URL = strings.TrimRight(dashboard, "/") + "/#/alerts"
	}
	return &notice.Notice{
		Alert: alert.Alert{Rule: "test-notice", State: alert.Firing, Severity: "info", Since: event.At(now), FiredAt: event.At(now), Explanation: words},
		Key:   rand.Text(), MadeAt: now, RaisedAt: now,
	}
}
