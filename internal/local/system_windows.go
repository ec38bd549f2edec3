package local

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// account is always nil on Windows, where Postgres runs as our own user.
type account struct{}

func chooseAccount(string) (*account, error) { return nil, nil }

func (*account) describe() string { return "" }

func (*account) adopt(string) error { return nil }

func (*account) reach(folder string) (string, *os.File, error) { return folder, nil, nil }

// processAttributes gives the child a hidden console of its own, out of reach of our Ctrl-C.
func (*account) processAttributes() *syscall.SysProcAttr {
	const createNoWindow = 0x08000000
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP | createNoWindow}
}

// requestShutdown goes through pg_ctl, which knows how Postgres imitates signals on Windows.
func requestShutdown(programs installation, pid int) error {
	return exec.Command(programs.path("pg_ctl"), "kill", "INT", strconv.Itoa(pid)).Run()
}

func killFamily(leader *os.Process) { _ = leader.Kill() }

// surelyNotPostgres leaves the question to Postgres's own check.
func surelyNotPostgres(int) bool { return false }

// syncFolder has nothing to do, since Windows cannot sync a folder.
func syncFolder(string) error { return nil }
