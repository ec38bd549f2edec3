//go:build unix && !linux

package local

import "syscall"

// stopWithParent has no means here; the next start stops a server that outlived us.
func stopWithParent(*syscall.SysProcAttr) {}

// surelyNotPostgres leaves the question to Postgres's own check.
func surelyNotPostgres(int) bool { return false }
