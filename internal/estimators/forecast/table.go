package forecast

import "math"

// A table has four points to each halving of the chance, which the bits of a float then index with no logarithm.
const (
	pointBits   = 2
	tablePoints = 36<<pointBits + 1
	oneBits     = 1023 << 52
)

// chances are those at which a table holds its amounts, from 1 down.
var chances = func() (p [tablePoints]float64) {
	for j := range p {
		p[j] = math.Float64frombits(oneBits - uint64(j)<<(52-pointBits))
	}
	return p
}()

// A table is the law of what the book pays of a loss, under one plausible tail. It is linear in the chance between its points.
type table struct {
	// amounts are exceeded with the chances. sums and squares are the parts of the first two moments that lie above each.
	amounts, sums, squares [tablePoints]float64
	mean, square           float64
	// rate is a factor on the model's, as the tail's frequency is in doubt too.
	rate float64
	// ordinary is the second moment of a loss that is capped where the tail starts.
	ordinary float64
	// catastrophe tells that its large losses are each of several claims.
	catastrophe bool
}

// integrate sets the sums from the amounts.
func (t *table) integrate() {
	const last = tablePoints - 1
	t.sums[last], t.squares[last] = chances[last]*t.amounts[last], chances[last]*t.amounts[last]*t.amounts[last]
	for j := last - 1; j >= 0; j-- {
		t.sums[j], t.squares[j] = t.extend(j+1, chances[j], t.amounts[j])
	}
}

// extend carries the sums from a point on to a greater chance, with its amount.
func (t *table) extend(j int, chance, amount float64) (sum, square float64) {
	width, other := chance-chances[j], t.amounts[j]
	return t.sums[j] + width*(amount+other)/2, t.squares[j] + width*(amount*amount+amount*other+other*other)/3
}

// locate gives the point just beyond a chance below 1, and the amount that is exceeded with that chance.
func (t *table) locate(chance float64) (j int, amount float64) {
	steps := oneBits - math.Float64bits(max(chance, chances[tablePoints-1])) - 1
	j = int(steps>>(52-pointBits)) + 1
	part := float64(int64(steps&(1<<(52-pointBits)-1))) / (1 << (52 - pointBits))
	return j, t.amounts[j-1] + part*(t.amounts[j]-t.amounts[j-1])
}

// amount is exceeded with a chance. From 1 up there is no loss at all.
func (t *table) amount(chance float64) float64 {
	if chance >= 1 {
		return 0
	}
	_, amount := t.locate(chance)
	return amount
}

// above gives the parts of the first two moments that are due to the largest losses, up to a chance.
func (t *table) above(chance float64) (sum, square float64) {
	switch {
	case chance >= 1:
		return t.mean, t.square
	case chance == 0:
		return 0, 0
	}
	j, amount := t.locate(chance)
	return t.extend(j, chance, amount)
}

// chance is that of a loss over an amount that is not negative.
func (t *table) chance(amount float64) float64 {
	switch {
	case amount < t.amounts[0]:
		return 1
	case amount >= t.amounts[tablePoints-1]:
		return 0
	}
	// Amounts that are not negative are in the order of their bits, which compare with no branch to mispredict.
	low, bits := 0, int64(math.Float64bits(amount))
	for step := 128; step > 0; step >>= 1 {
		next := min(low+step, tablePoints-1)
		low += (next - low) &^ int((bits-int64(math.Float64bits(t.amounts[next])))>>63)
	}
	high := low + 1
	return chances[low] + (chances[high]-chances[low])*(amount-t.amounts[low])/(t.amounts[high]-t.amounts[low])
}
