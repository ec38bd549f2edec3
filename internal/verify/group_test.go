package verify

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

func TestVerifyFindsAndMendsAGroupThatMiscountsAMember(t *testing.T) {
	ctx, r, random := t.Context(), newRig(t), rand.New(rand.NewPCG(1, 14))
	require.NoError(t, r.store.PublishSettings(ctx, []byte("defaults: {law: exponential}\ngroups: {all: {members: [a, b]}}")))
	log := events.Scrambled(random, slices.Concat(events.Random(random, "a", 300), events.Random(random, "b", 300), events.Random(random, "all", 40)))
	agree := func() {
		for _, name := range []string{"a", "b", "all"} {
			require.Empty(t, r.verify(name).Differences, name)
		}
	}
	for batch := range slices.Chunk(log, 400) {
		r.append(batch...)
		r.work()
		agree()
	}
	db, err := pgx.Connect(ctx, r.url)
	require.NoError(t, err)
	defer func() { _ = db.Close(ctx) }()
	_, err = db.Exec(ctx, `UPDATE movements SET amount = amount + 0.01 WHERE type = 'claim' AND id LIKE 'a/%'`)
	require.NoError(t, err)
	verifier := &Verifier{Store: r.store}
	verdict, err := verifier.Verify(ctx, "a")
	require.NoError(t, err)
	require.Len(t, verdict.Differences, 1)
	require.Contains(t, verdict.Differences[0].Detail, "the group all counts")
	require.NotEmpty(t, r.verify("all").Differences)
	require.NoError(t, verifier.Repair(ctx, verdict))
	r.work()
	agree()
}
