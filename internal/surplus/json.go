package surplus

import (
	"encoding/json"
	"fmt"
)

// Format goes up when a ledger holds something new. One of an earlier format still opens, but must be folded again.
const Format = 2

// firstFields is how many fields every stored ledger has.
const firstFields = 14

// fields lists the state, in its stored order.
func (l *Ledger) fields() []any {
	return []any{
		(*int64)(&l.First), (*int64)(&l.Clock), &l.level.Int, &l.earned.Int, &l.rate, (*int64)(&l.rateAt), &l.rateID,
		&l.rateSlope.Int, &l.spread.Int, &l.settled, &l.lowest.Int, &l.decimals, &l.premiums, &l.withdrawn.Int,
		&l.pulse, &l.paydays, &l.policies, &l.ceded,
	}
}

// MarshalJSON writes the whole state, so that a fold can go on from it with the same result.
func (l *Ledger) MarshalJSON() ([]byte, error) {
	fields := l.fields()
	if l.ceded == nil {
		fields = fields[:len(fields)-1]
	}
	return json.Marshal(fields)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (l *Ledger) UnmarshalJSON(data []byte) error {
	fields := l.fields()
	if err := json.Unmarshal(data, &fields); err != nil {
		return err
	}
	if len(fields) < firstFields || len(fields) > len(l.fields()) {
		return fmt.Errorf("a stored ledger has %d fields, not %d", len(fields), len(l.fields()))
	}
	return nil
}
