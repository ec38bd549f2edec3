package service

import (
	"os"
	"runtime/debug"
)

// tuneCollector lets the small heap of a service grow further between collections, which would otherwise come many
// times a second. Near the soft limit they come sooner again. GOGC or GOMEMLIMIT overrides both.
func tuneCollector() {
	const growthPercent, softLimit = 400, 350 << 20
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetGCPercent(growthPercent)
		debug.SetMemoryLimit(softLimit)
	}
}
