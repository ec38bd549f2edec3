package law

import (
	"fmt"
	"math"
)

const (
	// largestParameter and its inverse bound every positive parameter, so that a product of three is still a float.
	largestParameter = 1e100
	// checkedMoments is the highest order that the figures of ruin rest on.
	checkedMoments = 3
)

// heavy is a law with no Decay that knows which of its moments exist.
type heavy interface {
	// tailIndex is the order from which moments diverge, or +Inf if none does.
	tailIndex() float64
}

// checkRange refuses a law with a moment that exists but is beyond the floats, since it would pass for zero
// or for one that diverges. The law is the family's own, with any wrappers.
func checkRange(wrapped, family Law) error {
	finiteBelow := 0.0
	if wrapped.Decay() > 0 {
		finiteBelow = math.Inf(1)
	} else if tail, ok := family.(heavy); ok {
		finiteBelow = tail.tailIndex()
	}
	for k := 1; k <= checkedMoments && float64(k) < finiteBelow; k++ {
		if moment := wrapped.Moment(k); !(moment > 1e-300 && moment < 1e300) {
			return fmt.Errorf("the moment of order %d is too large or too small to compute, so use milder parameters, another unit of money or a limit", k)
		}
	}
	return nil
}
