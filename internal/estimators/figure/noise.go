package figure

// Lost tells whether a figure that cannot be negative is smaller than its own error, and so may be mere rounding.
func (f Figure) Lost() bool { return f.Reason == "" && f.Value < f.Error }

// Clear makes a lost figure zero, with an error that reaches the most that it can be.
func (f Figure) Clear() Figure {
	if f.Lost() {
		return Figure{Error: max(f.Value, 0) + f.Error}
	}
	return f
}

// Under clears a figure and holds it to a ceiling that its true value cannot pass. A ceiling that is not a number changes nothing.
func (f Figure) Under(ceiling Figure) Figure {
	if f = f.Clear(); f.Reason != "" || ceiling.Reason != "" {
		return f
	}
	most := min(f.Value+f.Error, ceiling.Value+ceiling.Error)
	switch {
	case f.Lost():
		f.Error = most
	case f.Value > ceiling.Value && !ceiling.Lost():
		f.Value, f.Error = ceiling.Value, max(f.Error, most-ceiling.Value)
	}
	return f
}

// Implied is a figure that must be above zero if another is, as time below zero must be if there is a recovery
// cost. Where it is lost and the other is not, it is the middle of its range.
func (f Figure) Implied(by Figure) Figure {
	if f.Lost() && by.Reason == "" && by.Value > 0 && !by.Lost() {
		half := (f.Value + f.Error) / 2
		return Figure{Value: half, Error: half}
	}
	return f
}
