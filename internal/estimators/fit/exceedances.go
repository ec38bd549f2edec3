package fit

// Exceedances gives ascending amounts, and the exact share of the claims that are at least each. An amount is
// the lower edge of a bin, or the claims themselves where a bin's are all equal.
func (s *Summary) Exceedances() (amounts, shares []float64) {
	reaching := s.count
	add := func(amount float64, count int64) {
		amounts, shares = append(amounts, amount), append(shares, float64(reaching)/float64(s.count))
		reaching -= count
	}
	for i, key := range s.keys {
		b := &s.bins[i]
		offset := b.centre()
		if mean, variance, _ := b.moments(offset); mean != 0 || variance != 0 {
			offset = 0
		}
		add(max(join(key, offset), s.above), b.count)
	}
	if s.capped > 0 {
		add(s.limit, s.capped)
	}
	return amounts, shares
}
