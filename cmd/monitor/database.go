package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/access"
	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/local"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

const defaultDataDir = "ruinwatch-data"

// databaseFlags say where a command finds what a monitor has stored.
type databaseFlags struct{ dataDir, url string }

func (f *databaseFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.dataDir, "data", defaultDataDir, "`folder` of the private Postgres, whether or not its monitor is running")
	cmd.Flags().StringVar(&f.url, "postgres", "", "`URL` of an outside Postgres, in place of --data")
	command.ReadEnvironment(cmd)
}

func (f *databaseFlags) with(cmd *cobra.Command, use func(*postgres.Store) error) (err error) {
	url := f.url
	if url == "" {
		var leave func() error
		if url, leave, err = local.VisitPostgres(cmd.Context(), f.dataDir); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, leave()) }()
	}
	if err := access.CheckPostgresURL(url); err != nil {
		return err
	}
	store, err := postgres.Visit(cmd.Context(), url, 2)
	if err != nil {
		return err
	}
	defer store.Close()
	return use(store)
}
