package worker

import (
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOldRowsAreThinnedAndEventsKept(t *testing.T) {
	r := newRig(t, "receivers: [{nats: a, name: kept}]\nrules: []")
	r.append(evenBook("book", 1)...)
	db, err := pgx.Connect(t.Context(), r.url)
	require.NoError(t, err)
	defer func() { _ = db.Close(t.Context()) }()
	// Each batch has an assessment for every ten minutes of three days.
	_, err = db.Exec(t.Context(), `
		INSERT INTO assessments (portfolio, as_of, made_at, brief, body)
		SELECT 1, first + n * interval '10 minutes', now() - age, '{}', '{}'
		FROM (VALUES (timestamptz '2020-01-01Z', interval '31 days'), ('2021-01-01Z', '2 hours'), ('2022-01-01Z', '50 minutes')) batch (first, age),
		     generate_series(0, 3 * 144 - 1) n ORDER BY 2;
		INSERT INTO rejects (digest, portfolio, reason, raw, received_at)
		VALUES ('a', '', '', '', now() - interval '91 days'), ('b', '', '', '', now() - interval '89 days');
		INSERT INTO deliveries (receiver, notice, made_at)
		VALUES ('name:kept', '{}', now() - interval '1 year'), ('gone', '{}', now() - interval '31 days'), ('gone', '{}', now())`)
	require.NoError(t, err)
	_, err = r.working(thin)(t.Context())
	require.NoError(t, err)

	for query, want := range map[string]int{
		`assessments WHERE as_of < '2020-06-01Z'`:                                                3,
		`assessments WHERE as_of < '2020-06-01Z' AND (as_of AT TIME ZONE 'UTC')::time = '23:50'`: 3,
		`assessments WHERE as_of BETWEEN '2020-06-01Z' AND '2021-06-01Z'`:                        3 * 24,
		`assessments WHERE as_of > '2021-06-01Z'`:                                                3 * 144,
		`rejects`: 1, `deliveries`: 2, `events`: 192,
	} {
		var count int
		require.NoError(t, db.QueryRow(t.Context(), `SELECT count(*) FROM `+query).Scan(&count))
		assert.Equal(t, want, count, query)
	}
}
