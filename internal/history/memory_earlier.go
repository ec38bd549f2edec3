package history

import (
	"github.com/ruinwatch/ruinwatch/internal/reinsurance"
)

// Under gives the same log, yet to be folded, with ledgers that are net of a programme.
func (m *Memory) Under(programme reinsurance.Programme) *Memory {
	net := *m
	net.Programme, net.checkpoints = programme, nil
	return &net
}

// unfinished holds, by group, the claims that one pass along the entries has met and that have payments to come.
type unfinished map[int32]reinsurance.Claim

// earlier gives the known payments that come before an entry in its claim. A pass asks about each known entry in turn.
func (v MemoryView) earlier(claims unfinished, place int) reinsurance.Claim {
	group := v.entries[place].group
	places := v.payments.of(group)
	with := func(claim reinsurance.Claim, place int32) reinsurance.Claim {
		return claim.With(new(v.events.At(int(v.entries[place].index()))))
	}
	claim, met := claims[group]
	for i := 0; !met && int(places[i]) < place; i++ {
		if v.sees(v.Known, v.entries[places[i]]) {
			claim = with(claim, places[i])
		}
	}
	if claims[group] = with(claim, int32(place)); int(places[len(places)-1]) == place {
		delete(claims, group)
	}
	return claim
}
