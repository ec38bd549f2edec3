package events

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// WriteBook writes ten years of one busy portfolio as JSON Lines, in order of time and with ids as long as a UUID.
// One event in ten is a policy that is earned over a year, one claim in four has a ref that it may share, and
// one claim in a thousand is voided soon after.
func WriteBook(to io.Writer, count int) error {
	const span = 3652 * event.Day
	random, out := rand.New(rand.NewPCG(uint64(count), 1)), bufio.NewWriter(to)
	id := func(i int) string { return fmt.Sprintf("%08x-0000-4000-8000-%012x", uint32(i)*2654435761, i) }
	var line []byte
	for i := range count {
		e := event.Event{Portfolio: "busy", ID: id(i), Time: Start + span/event.Instant(count)*event.Instant(i)}
		switch {
		case i == 0:
			e.Type, e.Amount = event.Capital, decimal.New(10*int64(count), 0)
		case i%10 == 1:
			e.Type, e.Amount, e.Until = event.Premium, decimal.New(10_000, 0), e.Time+365*event.Day
		case i%1000 == 0:
			e.Type, e.Ref = event.Void, id(i-995)
		default:
			if e.Type, e.Amount = event.Claim, decimal.New(1+int64(100_000*random.ExpFloat64()), -2); random.IntN(4) == 0 {
				e.Ref = fmt.Sprint("file-", i/8)
			}
		}
		line = append(e.AppendJSON(line[:0]), '\n')
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}
