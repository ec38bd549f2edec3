package figure

import "fmt"

// CheckTarget refuses what is no chance of ruin to aim for. One from 0.9 up is taken for a confidence level, given by mistake.
func CheckTarget(target float64) error {
	switch {
	case target >= 0.9 && target < 1:
		return fmt.Errorf("%v looks like a confidence level; give the chance of ruin, which for that level is %.6g", target, 1-target)
	case !(target > 0 && target < 1):
		return fmt.Errorf("%v is not a chance of ruin above 0 and below 0.9, such as 0.005 for 0.5%%", target)
	}
	return nil
}
