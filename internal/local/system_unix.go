//go:build unix

package local

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
)

// account is the user that Postgres runs as when we are root, which it refuses to be.
// A nil account stands for our own user.
type account struct{ uid, gid uint32 }

// chooseAccount prefers the owner of an existing cluster, so that root takes nobody's files away.
func chooseAccount(clusterDir string) (*account, error) {
	if os.Geteuid() != 0 {
		return nil, nil
	}
	if owner, err := ownerOf(clusterDir); err == nil && owner.uid != 0 {
		return &owner, nil
	}
	for _, name := range []string{"postgres", "nobody"} {
		found, err := user.Lookup(name)
		if err != nil {
			continue
		}
		uid, uidErr := strconv.ParseInt(found.Uid, 10, 64) // negative for nobody on macOS
		gid, gidErr := strconv.ParseInt(found.Gid, 10, 64)
		if uidErr == nil && gidErr == nil && uid != 0 {
			return &account{uid: uint32(uid), gid: uint32(gid)}, nil
		}
	}
	return nil, errors.New("the private Postgres cannot run as root, and there is no user postgres or nobody; add one (useradd --system postgres), or run as a normal user")
}

func ownerOf(path string) (account, error) {
	var status syscall.Stat_t
	err := syscall.Stat(path, &status)
	return account{uid: status.Uid, gid: status.Gid}, err
}

func (a *account) describe() string {
	if a == nil {
		return ""
	}
	return fmt.Sprintf(" as user id %d (it cannot run as root, so other users must be able to read its programs)", a.uid)
}

// adopt hands the account a folder that root owns: a new draft, or a cluster that root restored.
// The folder itself goes last, so that an interrupted hand-over is done again.
func (a *account) adopt(folder string) error {
	if a == nil {
		return nil
	}
	if owner, err := ownerOf(folder); err != nil || owner.uid == a.uid {
		return err
	}
	err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || path == folder {
			return err
		}
		return os.Lchown(path, int(a.uid), int(a.gid))
	})
	if err != nil {
		return err
	}
	return os.Chown(folder, int(a.uid), int(a.gid))
}

// reach gives the path by which a child can open a folder, and a handle that it must inherit as
// its first extra file. Going through the handle skips the folders above, such as /root, so the
// account needs no privilege and nothing is opened to other users.
func (a *account) reach(folder string) (string, *os.File, error) {
	if a == nil {
		return folder, nil, nil
	}
	if runtime.GOOS != "linux" {
		return "", nil, errors.New("only on Linux can the private Postgres be started by root; run as a normal user")
	}
	handle, err := os.Open(folder)
	return "/proc/self/fd/3", handle, err
}

// processAttributes gives the child a process group of its own, out of reach of the terminal's Ctrl-C.
func (a *account) processAttributes() *syscall.SysProcAttr {
	attributes := &syscall.SysProcAttr{Setpgid: true}
	if a != nil {
		attributes.Credential = &syscall.Credential{Uid: a.uid, Gid: a.gid}
	}
	stopWithParent(attributes)
	return attributes
}

func requestShutdown(_ installation, pid int) error { return syscall.Kill(pid, syscall.SIGINT) }

func killFamily(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGKILL) }

// syncFolder makes the names in a folder survive a power cut.
func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}
