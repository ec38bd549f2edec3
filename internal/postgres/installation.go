package postgres

import "context"

// Installation gives an id that tells this database from others, and its name and host. The id comes from
// the microsecond of the first migration, so that every backup has it, whichever release made that.
func (s *Store) Installation(ctx context.Context) (id, database string, err error) {
	err = s.pool.QueryRow(ctx, `
		SELECT to_hex((extract(epoch FROM min(tstamp)) * 1000000)::bigint), current_database()
		FROM schema_versions WHERE version_id = 1`).Scan(&id, &database)
	return id, database + " on " + s.pool.Config().ConnConfig.Host, err
}
