package access

import (
	"hash/maphash"
	"net/netip"
	"strings"
	"sync"
	"time"
)

const (
	// freeGuesses is how many wrong tokens an address may show at once. It regains one each guessInterval.
	freeGuesses   = 20
	guessInterval = 500 * time.Millisecond
	// longestTurn is the most that a request waits for its turn.
	longestTurn = 3 * time.Second
	// guessSlots bounds the memory. Addresses that fall in one slot share an allowance.
	guessSlots = 4096
)

var guessSeed = maphash.MakeSeed()

// Guesses slows down the addresses that show wrong tokens. Past its allowance, an address's requests wait for a turn
// whether they are right or wrong, since a quick answer to the right one would tell a guesser all that it wants to know.
type Guesses struct {
	mu    sync.Mutex
	slots [guessSlots]struct {
		whole time.Time // when the allowance is whole again
		last  uint64    // the hash of the last wrong guess
	}
}

// Turn takes a request's remote address and the wrong credentials that it showed, if any. It says how long to hold
// the answer back, or that the queue is too long to answer at all.
func (g *Guesses) Turn(remote string, wrong []string, now time.Time) (wait time.Duration, ok bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	slot := &g.slots[maphash.Comparable(guessSeed, network(remote))%guessSlots]
	owed := max(0, slot.whole.Sub(now))
	if wait = max(0, owed-(freeGuesses-1)*guessInterval); wait > longestTurn {
		return 0, false
	}
	// A client that repeats an outdated token learns nothing, and must not hold up its neighbours.
	if guess := maphash.String(guessSeed, strings.Join(wrong, "\n")); len(wrong) > 0 && guess != slot.last {
		slot.last, slot.whole = guess, now.Add(owed+time.Duration(len(wrong))*guessInterval)
	}
	return wait, true
}

// network is an IPv4 address, or the /64 of an IPv6 one, all of which one machine may hold.
func network(remote string) netip.Prefix {
	from, _ := netip.ParseAddrPort(remote) // Those that have no address share an allowance.
	address := from.Addr().Unmap()
	prefix, _ := address.Prefix(min(64, address.BitLen()))
	return prefix
}
