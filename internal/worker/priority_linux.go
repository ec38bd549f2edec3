package worker

import (
	"runtime"
	"syscall"
)

// lowerPriority gives this goroutine a thread of its own, at a lower priority. The thread ends with the goroutine.
func lowerPriority() {
	const niceness = 4
	runtime.LockOSThread()
	_ = syscall.Setpriority(syscall.PRIO_PROCESS, syscall.Gettid(), niceness) // It fails if the process is nicer already.
}
