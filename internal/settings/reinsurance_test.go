package settings

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTreatiesThatMakeNoSenseAreRefusedByLine(t *testing.T) {
	const head = "defaults:\n  reinsurance:\n    - "
	for _, c := range [][3]string{
		{"{layer: 40xs10}", "{layer: 20xs49}", "the layer 20 xs 49 overlaps the layer 40 xs 10"},
		{"{share: 0.7, until: 2024-01-02}", "{share: 0.5, from: 2024-01-01}", "keeping 50% from 2024-01-01 overlaps"},
		{"{stop_loss: 40xs10}", "{stop_loss: 5xs20}", "overlaps"},
		{"{stop_loss: 40xs10}", "{layer: 5xs2}", "must come before the stop loss"},
		{"{layer: 40xs10, per: catastrophe}", "{layer: 5xs2}", "must come before the catastrophe layer"},
		{"{share: 0.5}", "{layer: 5xs2, from: 2024-01-01, until: 2024-01-01}", "ends before it begins"},
		{"{share: 0.5}", "{layer: 5xs2, stop_loss: 5xs2}", "exactly one"},
		{"{share: 0.5}", "{price: 5}", "exactly one"},
		{"{share: 0.5}", "{layer: 0xs2}", "covers nothing"},
		{"{share: 0.5}", "{layer: 1e99xs2}", "layer: "},
		{"{share: 0.5}", "{layer: 5xs2, price: -1}", "below zero"},
		{"{share: 0.5}", "{layer: 5xs2, per: storm}", "use claim or catastrophe"},
		{"{share: 0.5}", "{layer: 5xs2, commission: 0.1}", "no commission"},
		{"{share: 0.5}", "{stop_loss: 5xs2, reinstatements: 1}", "only a layer"},
		{"{layer: 5xs2}", "{share: 70}", "write 0.7"},
		{"{layer: 5xs2}", "{share: 0}", "above 0"},
	} {
		_, err := Parse([]byte(head + c[0] + "\n    - " + c[1]))
		assert.ErrorContains(t, err, "line 4: ", c[1])
		assert.ErrorContains(t, err, c[2])
	}
}

func TestAProgrammeInTheDefaultsIsForTheLines(t *testing.T) {
	s, err := Parse([]byte(`
defaults:
  reinsurance: [{layer: 40xs10, until: 2024-01-01}, {layer: 45xs5, from: 2024-01-01}, {layer: 1_000xs50}]
portfolios: {bare: {reinsurance: []}}
groups: {company: {members: [fire, bare]}}
rules: [{name: cover, measure: reinsurance.cover_left, below: 1}]`))
	require.NoError(t, err)
	assert.Len(t, s.For("fire").Reinsurance, 3)
	assert.Nil(t, s.For("bare").Reinsurance)
	assert.Nil(t, s.For("company").Reinsurance)
	require.Len(t, s.Doubts, 1)
	assert.ErrorContains(t, s.Doubts[0], "can never fire")
}
