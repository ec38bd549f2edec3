//go:build !linux

package worker

// lowerPriority does nothing, as only Linux gives each thread its own niceness.
func lowerPriority() {}
