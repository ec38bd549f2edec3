package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/verify"
)

type verifyFlags struct{ repair, asJSON bool }

func newVerify() *cobra.Command {
	var database databaseFlags
	var flags verifyFlags
	cmd := &cobra.Command{
		Use:   "verify [PORTFOLIO...]",
		Short: "Rebuild the stored figures from the events, and report any difference",
		Long: "Fold the events of the named portfolios, or of all, from the start, and compare the result with the stored counts,\n" +
			"ledger, checkpoints, ledger alerts, tally of claims and inputs of the current assessment.\n" +
			"It is safe beside running monitors. The exit status is 1 if a difference remains.",
		Example: `  monitor verify
  monitor verify fire --repair --postgres postgres://ruinwatch@127.0.0.1/ruinwatch`,
		RunE: func(cmd *cobra.Command, names []string) error {
			return database.with(cmd, func(store *postgres.Store) error { return flags.verify(cmd, store, names) })
		},
	}
	database.add(cmd)
	cmd.Flags().BoolVar(&flags.repair, "repair", false, "rebuild what differs; no event changes, and no old notice is sent again")
	cmd.Flags().BoolVar(&flags.asJSON, "json", false, "write a line of JSON for each portfolio")
	return cmd
}

func (f *verifyFlags) verify(cmd *cobra.Command, store *postgres.Store, names []string) (err error) {
	ctx, verifier := cmd.Context(), &verify.Verifier{Store: store}
	if len(names) == 0 {
		if names, err = store.Names(ctx); err != nil {
			return err
		}
	}
	differing, repaired, partly := 0, 0, 0
	for _, name := range names {
		verdict, err := verifier.Verify(ctx, name)
		if err != nil {
			return fmt.Errorf("%.70s: %w", name, err)
		}
		if len(verdict.Unchecked) > 0 {
			partly++
		}
		mended := false
		if f.repair && len(verdict.Differences) > 0 {
			if mended, err = repair(cmd, verifier, verdict); err != nil {
				return fmt.Errorf("repairing %s: %w", name, err)
			}
		}
		if mended {
			repaired++
		} else if len(verdict.Differences) > 0 {
			differing++
		}
		if err := f.write(cmd.OutOrStdout(), verdict, mended); err != nil {
			return err
		}
	}
	switch {
	case differing > 0 && f.repair:
		return fmt.Errorf("%d of %d portfolios still differ from their events; load an export into a new database", differing, len(names))
	case differing > 0:
		return fmt.Errorf("%d of %d portfolios differ from their events; --repair rebuilds them", differing, len(names))
	case repaired > 0:
		cmd.PrintErrf("Repaired %d of %d portfolios. A running monitor assesses them again.\n", repaired, len(names))
	case partly > 0:
		cmd.PrintErrf("No difference so far, but %d of %d portfolios could be checked only in part. Verify again once a monitor has caught up.\n", partly, len(names))
	default:
		cmd.PrintErrf("No difference. Portfolios verified: %d.\n", len(names))
	}
	return nil
}

// repair reports whether the portfolio agrees with its events afterwards.
func repair(cmd *cobra.Command, verifier *verify.Verifier, verdict *verify.Verdict) (bool, error) {
	if err := verifier.Repair(cmd.Context(), verdict); err != nil {
		return false, err
	}
	after, err := verifier.Verify(cmd.Context(), verdict.Portfolio)
	return err == nil && len(after.Differences) == 0, err
}

func (f *verifyFlags) write(out io.Writer, v *verify.Verdict, repaired bool) error {
	if f.asJSON {
		return json.NewEncoder(out).Encode(struct {
			*verify.Verdict
			Repaired bool `json:"repaired"`
		}{v, repaired})
	}
	outcome := "agrees"
	if repaired {
		outcome = "repaired"
	} else if len(v.Differences) > 0 {
		outcome = "DIFFERS"
	}
	lines := []string{fmt.Sprintf("%s: %s at version %d, with %d events", v.Portfolio, outcome, v.Version, v.Events)}
	for _, d := range v.Differences {
		lines = append(lines, fmt.Sprintf("%s: %s", d.Part, d.Detail))
	}
	if v.Waiting > 0 {
		lines = append(lines, fmt.Sprintf("%d later events wait for the workers", v.Waiting))
	}
	for _, part := range v.Unchecked {
		lines = append(lines, fmt.Sprintf("%s: not checked, as the workers have yet to catch up", part))
	}
	_, err := fmt.Fprintln(out, strings.Join(lines, "\n  "))
	return err
}
