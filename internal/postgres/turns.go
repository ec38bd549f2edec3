package postgres

import "sync/atomic"

// turns are the portfolios that this process last took to assess, among some named ones and among the others.
type turns struct{ named, others atomic.Int32 }

// changedAfter is a query for the portfolios after an id that have changes on record, in order.
// It takes one step along the index for each that is read, however many changes it has.
func changedAfter(id string) string {
	return `
		WITH RECURSIVE changed (id) AS (
			SELECT (SELECT portfolio FROM changes WHERE portfolio > ` + id + ` ORDER BY portfolio LIMIT 1) UNION ALL
			SELECT (SELECT portfolio FROM changes WHERE portfolio > id ORDER BY portfolio LIMIT 1) FROM changed WHERE id IS NOT NULL)
		SELECT id FROM changed WHERE id IS NOT NULL`
}
