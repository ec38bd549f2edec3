package ingest

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/stream"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

func (r *rig) exec(sql string) {
	_, err := r.db.Exec(r.t.Context(), sql)
	require.NoError(r.t, err)
}

func (r *rig) eventually(holds func() bool) {
	r.t.Helper()
	require.Eventually(r.t, holds, patience, 20*time.Millisecond)
}

func TestOnlyTheEventsThatPostgresRefusesAreRejected(t *testing.T) {
	t.Parallel()
	r := newRig(t, testrig.Postgres(t))
	r.exec(`ALTER TABLE events ADD CONSTRAINT unlucky CHECK (amount NOT IN (13, 600))`)
	message := []byte(strings.Repeat("x\n", 250))
	for i := 1; i <= 600; i++ {
		message = fmt.Appendf(message, `{"id":"%d","type":"capital","time":"2020-01-01","amount":%d}`+"\n", i, i)
	}
	_, err := r.js.Publish(t.Context(), stream.SubjectPrefix+"fire", message)
	require.NoError(t, err)
	r.publish("fire", "later", 601)
	count := r.start()
	r.eventually(func() bool { return count("accepted") == 599 && count("rejected") > 0 })
	r.holdsInOrder(599)
	assert.Equal(t, 252, count("rejected"), "bad lines that are kept together count one by one")
	assert.Equal(t, 2, r.ask(`SELECT count(*) FROM rejects WHERE reason LIKE '%unlucky%' AND convert_from(raw, 'UTF8')::json->>'id' IN ('13', '600')`))
	assert.Equal(t, 1, r.ask(`SELECT count(*) FROM portfolios`), "the trial leaves nothing")
	assert.Empty(t, r.ingest.Stalled())
}

func TestAFaultOfTheDatabaseRejectsNothingAndIsNotReady(t *testing.T) {
	t.Parallel()
	for code, when := range map[string]string{"P0001": "true", "53100": "NEW.id = 'a'"} {
		r := newRig(t, testrig.Postgres(t))
		r.exec(`CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE SQLSTATE '` + code + `'; END $$;
			CREATE TRIGGER fail BEFORE INSERT ON events FOR EACH ROW WHEN (` + when + `) EXECUTE FUNCTION fail()`)
		r.publish("fire", "a", 1)
		r.start()
		r.eventually(func() bool { return strings.Contains(r.ingest.Stalled(), code) })
		r.exec(`DROP TRIGGER fail ON events`)
		r.holdsInOrder(1)
		r.eventually(func() bool { return r.ingest.Stalled() == "" })
		assert.Zero(t, r.ask(`SELECT count(*) FROM rejects`))
	}
}

func TestAMessageThatStaysNextIsAStall(t *testing.T) {
	in, now := &Ingest{}, time.Now()
	after := func(wait time.Duration, oldest uint64, err error) string {
		now = now.Add(wait)
		in.health.observe(now, oldest, err)
		return in.Stalled()
	}
	assert.Empty(t, after(0, 0, nil))
	assert.Empty(t, after(time.Hour, 0, nil), "idle")
	assert.Empty(t, after(time.Hour, 7, nil))
	assert.Contains(t, after(stallAfter, 7, nil), "message 7")
	assert.Contains(t, after(time.Second, 0, errors.New("no answer")), "no answer")
	assert.Empty(t, after(time.Second, 8, nil), "a backlog that moves")
}
