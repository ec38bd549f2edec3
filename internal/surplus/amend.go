package surplus

import (
	"cmp"
	"slices"
)

// Amend makes the balances those of a log with further events, at a cost that does not grow with the log. The
// further events are those that with has folded and without has not. All three ledgers are at one clock.
//
// Every event but a premium_rate moves the surplus by an amount of its own, so sums of ledgers are exact. A premium_rate
// cuts short the one before, so if one is added, both ledgers must hold all those of the log. What was observed is not
// amended: the result is for reading its balances, and not for folding on. Treaties do not add up so: it is for ledgers with none.
func (l *Ledger) Amend(with, without *Ledger) {
	l.level.Sub(l.level.Add(&l.level.Int, &with.level.Int), &without.level.Int)
	l.earned.Sub(l.earned.Add(&l.earned.Int, &with.earned.Int), &without.earned.Int)
	l.withdrawn.Sub(l.withdrawn.Add(&l.withdrawn.Int, &with.withdrawn.Int), &without.withdrawn.Int)
	l.First, l.decimals, l.premiums = min(l.First, with.First), max(l.decimals, with.decimals), l.premiums || with.premiums
	if len(with.paydays) > 0 {
		all := slices.Concat(l.paydays, with.paydays)
		slices.SortStableFunc(all, func(a, b Payday) int { return cmp.Compare(a.Micros, b.Micros) })
		l.paydays = nil
		for _, p := range all {
			l.paydays = l.paydays.with(p.At(), p.Amount)
		}
	}
	if with.policies != nil {
		l.policies = cmp.Or(l.policies, &policies{})
		l.policies.join(with.policies)
	}
	if with.rateAt != 0 {
		l.rate, l.rateAt = with.rate, with.rateAt
	}
}
