// Package fit estimates the law of a claim. A Summary holds the claims in
// bounded space, Sample turns it into weighted points, and Choose fits the
// families to those by maximum likelihood and picks the law to forecast with.
package fit

import (
	"math"
	"slices"
)

// A positive float's exponent and the first five bits of its fraction name its
// bin, which gives 32 bins to each doubling. The other bits are its offset there.
const (
	offsetBits = 52 - 5
	maxOffset  = 1<<offsetBits - 1
)

// Summary holds claim amounts in space that grows with the logarithm of their
// range and not with their number. It is all integer sums, so it depends on the
// set of claims alone, bit for bit, and removing a claim leaves no trace.
// It is not safe for concurrent use.
type Summary struct {
	above, limit float64
	count        int64    // every claim, the capped ones too
	capped       int64    // claims at or above the limit
	keys         []uint16 // the bins in use, ascending
	bins         []bin    // in step with keys
}

// bin holds a count of claims and the sums of their offsets' first three powers.
type bin struct {
	count int64
	sums  [3]int192
}

// NewSummary returns an empty summary of claims that are recorded from above up
// and paid up to limit. Zero leaves either unset.
func NewSummary(above, limit float64) *Summary {
	return &Summary{above: above, limit: limit}
}

// Count returns the number of claims held.
func (s *Summary) Count() int64 { return s.count }

// Clone returns a copy that shares nothing with s.
func (s *Summary) Clone() *Summary {
	clone := *s
	clone.keys, clone.bins = slices.Clone(s.keys), slices.Clone(s.bins)
	return &clone
}

// Add takes in one claim. An amount that is not positive and finite, or is under
// the recording threshold, is no part of the law and is ignored.
func (s *Summary) Add(amount float64) {
	if !s.admits(amount) {
		return
	}
	s.count++
	if s.caps(amount) {
		s.capped++
		return
	}
	key, offset := split(amount)
	at, found := slices.BinarySearch(s.keys, key)
	if !found {
		s.keys, s.bins = slices.Insert(s.keys, at, key), slices.Insert(s.bins, at, bin{})
	}
	s.bins[at].shift(1, offset)
}

// Remove takes out one claim, whose amount must have been added before.
func (s *Summary) Remove(amount float64) {
	if !s.admits(amount) {
		return
	}
	if s.caps(amount) {
		if s.capped > 0 {
			s.capped--
			s.count--
		}
		return
	}
	key, offset := split(amount)
	at, found := slices.BinarySearch(s.keys, key)
	if !found {
		return
	}
	s.count--
	s.bins[at].shift(-1, offset)
	if s.bins[at].count == 0 {
		s.keys, s.bins = slices.Delete(s.keys, at, at+1), slices.Delete(s.bins, at, at+1)
	}
}

func (s *Summary) admits(amount float64) bool {
	return amount > 0 && amount >= s.above && amount <= math.MaxFloat64
}

func (s *Summary) caps(amount float64) bool { return s.limit > 0 && amount >= s.limit }

func split(amount float64) (key uint16, offset uint64) {
	bits := math.Float64bits(amount)
	return uint16(bits >> offsetBits), bits & maxOffset
}

func join(key uint16, offset uint64) float64 {
	return math.Float64frombits(uint64(key)<<offsetBits | offset)
}

// shift adds count claims at offset, or removes them if count is negative.
func (b *bin) shift(count int64, offset uint64) {
	b.count += count
	power := widen(count)
	for i := range b.sums {
		power = power.times(offset)
		b.sums[i] = b.sums[i].plus(power)
	}
}

// centre returns the offset nearest to the bin's mean.
func (b *bin) centre() uint64 {
	return uint64(min(max(math.Round(b.sums[0].float()/float64(b.count)), 0), maxOffset))
}

// moments returns the mean, variance and third central moment of the offsets,
// the mean as a distance from centre. The sums are moved to centre in integers,
// so nearly equal amounts lose nothing to cancellation.
func (b *bin) moments(centre uint64) (mean, variance, third float64) {
	// Σ(x−c)^k by repeated differences: Σ x^j (x−c)^(i+1) = Σ x^(j+1) (x−c)^i − c Σ x^j (x−c)^i.
	sums := [4]int192{widen(b.count), b.sums[0], b.sums[1], b.sums[2]}
	for done := range 3 {
		for k := 3; k > done; k-- {
			sums[k] = sums[k].plus(sums[k-1].times(centre).negated())
		}
	}
	n := float64(b.count)
	m1, m2, m3 := sums[1].float()/n, sums[2].float()/n, sums[3].float()/n
	return m1, m2 - m1*m1, m3 - 3*m1*m2 + 2*m1*m1*m1
}
