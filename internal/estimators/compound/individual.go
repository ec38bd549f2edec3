package compound

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

const (
	// MaxLaws is the most different claim laws among a list of policies.
	MaxLaws = 2000
	// largestAmount keeps the square of a total within the floats.
	largestAmount = 1e100
)

// Policy stands for Count like policies, each of which claims once with this Probability, or not at all.
type Policy struct {
	Probability, Count float64
	// Claims is the law of a claim. If it is nil, every claim is for Amount.
	Claims law.Law
	Amount float64
}

// Check tells whether the policy can be part of a total.
func (p Policy) Check() error {
	switch {
	case !(p.Probability >= 0 && p.Probability <= 1):
		return fmt.Errorf("the probability must be from 0 to 1, such as 0.02 or 2%%, not %v", p.Probability)
	case !(p.Count >= 0 && p.Count <= MaxClaims) || p.Count != math.Trunc(p.Count):
		return fmt.Errorf("the count must be a whole number from 0 to %g, not %v", MaxClaims, p.Count)
	case !(p.Amount >= 0 && p.Amount <= largestAmount):
		return fmt.Errorf("the amount must be from 0 to %g, not %v", largestAmount, p.Amount)
	}
	return nil
}

// Retain changes each policy to pay what the book keeps of its claim, as law.Retain does.
func Retain(policies []Policy, limit, share float64) error {
	kept := map[string]law.Law{}
	for i := range policies {
		p := &policies[i]
		p.Amount = cmp.Or(share, 1) * min(p.Amount, cmp.Or(limit, p.Amount))
		if p.Claims == nil {
			continue
		}
		name := p.Claims.String()
		if kept[name] == nil {
			claims, err := law.Retain(p.Claims, limit, share)
			if err != nil {
				return err
			}
			kept[name] = claims
		}
		p.Claims = kept[name]
	}
	return nil
}

// Individual is the law of the total claims of independent policies.
type Individual struct {
	fixed                             []Policy
	pools                             []*pool
	mean, variance, zero, span, floor float64
	expected                          float64 // The mean count of claims.
	cappedMean, cappedSquares         float64 // See capped; both are zero where the floor is.
}

// A pool holds the policies that share a claim law.
type pool struct {
	claims        law.Law
	policies      []Policy
	expected      float64 // The mean count of claims.
	first, second float64 // A claim's moments.
	aboveZero     float64 // The chance that a claim is not zero.
}

// NewIndividual sums the policies, with ES = Σq·EC and Var S = Σq(Var C + (1 − q)(EC)²).
func NewIndividual(policies []Policy) (*Individual, error) {
	if len(policies) == 0 {
		return nil, errors.New("there are no policies")
	}
	t, pools, logZero := &Individual{}, map[string]*pool{}, 0.0
	var spans []float64
	for i, p := range policies {
		if err := p.Check(); err != nil {
			return nil, fmt.Errorf("policy %d: %w", i+1, err)
		}
		expected := p.Count * p.Probability
		if expected == 0 || (p.Claims == nil && p.Amount == 0) {
			continue
		}
		first, second, aboveZero := p.Amount, p.Amount*p.Amount, 1.0
		if p.Claims == nil {
			t.fixed, spans = append(t.fixed, p), append(spans, p.Amount)
		} else {
			name := p.Claims.String()
			if pools[name] == nil {
				if len(pools) == MaxLaws {
					return nil, fmt.Errorf("more than %d different claim laws are not supported; let like policies share a law, or give fixed amounts", MaxLaws)
				}
				pools[name] = &pool{claims: p.Claims, first: p.Claims.Moment(1), second: p.Claims.Moment(2), aboveZero: p.Claims.Survival(0)}
				t.pools, spans = append(t.pools, pools[name]), append(spans, Span(p.Claims))
			}
			like := pools[name]
			like.policies, like.expected = append(like.policies, p), like.expected+expected
			first, second, aboveZero = like.first, like.second, like.aboveZero
		}
		t.mean, t.expected = t.mean+expected*first, t.expected+expected
		if math.IsInf(second, 1) {
			t.variance = second
		} else {
			t.variance += expected * max(second-p.Probability*first*first, 0)
		}
		logZero += p.Count * math.Log1p(-p.Probability*aboveZero)
	}
	t.zero = math.Exp(logZero)
	if len(spans) > 0 && !slices.Contains(spans, 0) {
		t.span = commonStep(spans)
	}
	if logZero < -floorExponent {
		t.cappedMean, t.cappedSquares = t.capped(t.largeClaim(0.5))
		t.floor = t.lowest(0)
	}
	return t, nil
}

// lowest is the floor once the claims' squares have grown by this much. Terms that are never
// negative have P(S ≤ ES − x) ≤ exp(−x²/(2ΣEX²)), and capping only lowers the total.
func (t *Individual) lowest(growth float64) float64 {
	return max(t.cappedMean-math.Sqrt(2*floorExponent*(t.cappedSquares+growth)), 0)
}

// Laws is the number of different claim laws.
func (t *Individual) Laws() int { return len(t.pools) }

// Mean may be +Inf.
func (t *Individual) Mean() float64 { return t.mean }

// Variance may be +Inf.
func (t *Individual) Variance() float64 { return t.variance }

// Zero is the chance that the total is zero.
func (t *Individual) Zero() float64 { return t.zero }

// Span is the widest step of which every claim is a multiple, or 0 if there is none.
func (t *Individual) Span() float64 { return t.span }

// Floor is an amount under which the total falls with a chance below 1e-17.
func (t *Individual) Floor() float64 { return t.floor }

// Reach is a rough amount that the total exceeds with no more than about this chance.
func (t *Individual) Reach(chance float64) float64 {
	largest := t.largeClaim(chance / 2)
	mean, squares := t.capped(largest)
	return mean + math.Sqrt(-2*math.Log(chance/2)*squares) + largest
}

// largeClaim is an amount that at most this many claims are expected to exceed.
func (t *Individual) largeClaim(expected float64) float64 {
	amount := math.Inf(1)
	for _, p := range t.fixed {
		amount = min(amount, p.Amount)
	}
	for _, like := range t.pools {
		amount = min(amount, typicalClaim(like.claims))
	}
	for ; amount < largestAmount; amount *= 2 {
		over := 0.0
		for _, p := range t.fixed {
			if p.Amount > amount {
				over += p.Count * p.Probability
			}
		}
		for _, like := range t.pools {
			over += like.expected * like.claims.Survival(amount)
		}
		if over <= expected {
			break
		}
	}
	return amount
}

// capped sums the first two moments of what each policy pays, if it pays at most limit.
func (t *Individual) capped(limit float64) (mean, squares float64) {
	for _, p := range t.fixed {
		paid := min(p.Amount, limit)
		mean, squares = mean+p.Count*p.Probability*paid, squares+p.Count*p.Probability*paid*paid
	}
	for _, like := range t.pools {
		first, second := limit, limit*limit // Bound fails only where every claim is over the limit.
		if paid, err := law.Bound(like.claims, 0, limit); err == nil {
			first, second = paid.Moment(1), paid.Moment(2)
		}
		mean, squares = mean+like.expected*first, squares+like.expected*second
	}
	return mean, squares
}
