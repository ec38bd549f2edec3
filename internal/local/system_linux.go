package local

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"
)

// stopWithParent has the kernel ask the child for a clean shutdown if we are killed.
func stopWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGINT }

// surelyNotPostgres reports whether a process id is known to belong to no live Postgres.
func surelyNotPostgres(pid int) bool {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid)) // "PID (NAME) STATE ..."
	if err != nil {
		return errors.Is(syscall.Kill(pid, 0), syscall.ESRCH)
	}
	text := string(status)
	isPostgres := strings.Contains(text, " (postgres) ") || strings.Contains(text, " (postmaster) ")
	return !isPostgres || strings.Contains(text, ") Z ")
}
