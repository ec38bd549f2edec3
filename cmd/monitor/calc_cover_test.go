package main

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
)

func calculated(t *testing.T, args string) *estimators.Assessment {
	t.Helper()
	status, stdout, stderr := runCommand(t, "calc --json "+args, "")
	require.Equal(t, command.Done, status, stderr)
	var a estimators.Assessment
	require.NoError(t, json.Unmarshal([]byte(stdout), &a))
	return &a
}

func TestCalcLayersAreExactAndStoredWhole(t *testing.T) {
	const book = " --rate 50 --premium 110000 --surplus 60000 --horizon 1"
	tower := calculated(t, "--claims lognormal:meanlog=7,sdlog=1.5 --layer 50000xs50000 --layer 30000xs20000 --share 0.7"+book)
	assert.Equal(t, "lognormal:meanlog=7,sdlog=1.5,layers=80000xs20000,share=0.7", *tower.Model.Claims)
	assert.Equal(t, "transform", tower.Methods["horizons.0.ruin"])
	assert.Equal(t, tower, calculated(t, "--claims "+*tower.Model.Claims+book))

	// Reinstatements that are never used up leave nothing to chance.
	ample := calculated(t, "--claims lognormal:meanlog=7,sdlog=1.5 --layer 80000xs20000 --reinstatements 99 --share 0.7"+book)
	assert.InDelta(t, *tower.Horizons[0].Ruin, *ample.Horizons[0].Ruin, 1e-9)
	assert.Nil(t, ample.Ultimate.Ruin)
	assert.Contains(t, ample.Notes["ultimate.ruin"], "annual terms")
}

// Claims are all 10, at 2 a year, with no premium. Under either cover the book keeps 4 of a year's first two claims
// and 10 of any other, or the same in total, so a surplus of 17 lasts exactly while no year has over two claims.
func TestCalcAnnualTermsStartAfreshEachYear(t *testing.T) {
	for _, cover := range []string{"--layer 6xs4 --reinstatements 1", "--stop-loss 12xs8"} {
		a := calculated(t, "--claims table:values=10,weights=1 --rate 2 --premium 0 --surplus 17 --horizon 1 --horizon 2 --target 0.1 "+cover)
		atMostTwo := 5 * math.Exp(-2)
		for i, want := range []float64{1 - atMostTwo, 1 - atMostTwo*atMostTwo} {
			numericalError := a.Errors[estimators.HorizonPath(i)+"ruin"]
			assert.Less(t, numericalError, 1e-3)
			assert.InDelta(t, want, *a.Horizons[i].Ruin, 4*numericalError, cover)
		}
		assert.InDelta(t, 28, *a.Horizons[0].CapitalNeeded, 1e-9, "one year in ten has four claims or more")
		stored, err := a.StoredModel()
		require.NoError(t, err)
		assert.NotNil(t, stored.Terms)
	}
}

// For exponential claims of mean 1 and a loading of a quarter, ψ(u) = 0.8·exp(−u/5).
func TestCalcFloorStandsForZero(t *testing.T) {
	a := calculated(t, "--claims exponential:mean=1 --rate 10 --loading 0.25 --surplus 30 --floor 20 --target 0.01 --horizon 1")
	assert.InEpsilon(t, 0.8*math.Exp(-2), *a.Ultimate.Ruin, 1e-8)
	assert.InEpsilon(t, 20+5*math.Log(80), *a.Ultimate.CapitalNeeded, 1e-6)
	assert.Equal(t, [2]float64{30, 20}, [2]float64{*a.Model.Surplus, a.Floor})
}

func TestCalcRefusesBadTerms(t *testing.T) {
	for terms, want := range map[string]string{
		"--premium 9 --layer 40":                        "--layer: \"40\" is not a cover",
		"--premium 9 --layer 0xs5":                      "covers nothing",
		"--premium 9 --layer 5xs1 --layer 5xs3":         "--layer: 5xs3 overlaps 5xs1",
		"--premium 9 --limit 4 --layer 5xs0":            "bears no risk",
		"--premium 9 --reinstatements 1":                "needs a --layer",
		"--premium 9 --layer 5xs1 --reinstatements -1":  "--reinstatements: it must be a count",
		"--premium 9 --stop-loss 5xs":                   "--stop-loss: ",
		"--premium 9 --stop-loss 5xs9 --band 0:1":       "--band is not supported with annual terms",
		"--premium 9 --stop-loss 5xs9 --share 2":        "--share: ",
		"--premium 9 --floor -1":                        "--floor: it must be an amount",
		"--loading 0.1 --layer 5xs1 --reinstatements 1": "give --premium",
	} {
		status, _, stderr := runCommand(t, "calc --claims exponential:mean=1 --rate 5 --surplus 3 "+terms, "")
		assert.NotEqual(t, command.Done, status, terms)
		assert.Contains(t, stderr, want)
	}
}
