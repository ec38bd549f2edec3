package local

import (
	"bytes"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"
)

// process is one of Postgres's programs, running as our child.
type process struct {
	command *exec.Cmd
	output  *transcript
	done    chan struct{}
	exitErr error // valid once done is closed
}

// run starts one of Postgres's programs on a folder. The arguments are built from the path by
// which the child can reach that folder, which under root is not ours.
func (c *cluster) run(program, folder string, arguments func(folder string) []string) (*process, error) {
	command := exec.Command(c.programs.path(program))
	command.Env = childEnvironment()
	command.Dir = filepath.VolumeName(folder) + string(filepath.Separator) // ours may be closed to the child
	command.SysProcAttr = c.account.processAttributes()
	command.WaitDelay = 2 * time.Second // a killed server's own children may keep the output open

	reachable, handle, err := c.account.reach(folder)
	if err != nil {
		return nil, err
	}
	if handle != nil {
		defer func() { _ = handle.Close() }()
		command.ExtraFiles = []*os.File{handle}
	}
	command.Args = append(command.Args, arguments(reachable)...)

	child := &process{command: command, output: &transcript{log: c.log.With("program", program)}, done: make(chan struct{})}
	command.Stdout, command.Stderr = child.output, child.output
	started := make(chan error)
	go func() {
		// Linux signals a child when the thread that started it ends, so that thread must stay.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := command.Start()
		started <- err
		if err == nil {
			child.exitErr = command.Wait()
			close(child.done)
		}
	}()
	if err := <-started; err != nil {
		return nil, fmt.Errorf("run %s%s: %w", program, c.account.describe(), err)
	}
	return child, nil
}

// childEnvironment leaves out the variables that would steer Postgres, and our own, which may hold secrets.
func childEnvironment() []string {
	kept := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "PG") || strings.HasPrefix(variable, "RUINWATCH_")
	})
	return append(kept, "LC_ALL=C", "TZ=UTC")
}

func (p *process) pid() int { return p.command.Process.Pid }

// kill ends the process and its children, and waits for it.
func (p *process) kill() {
	killFamily(p.command.Process)
	<-p.done
}

// failure explains a bad exit in the program's own last words. Call it only after done is closed.
func (p *process) failure() error {
	if p.exitErr == nil {
		return nil
	}
	return fmt.Errorf("%s: %w\n%s", filepath.Base(p.command.Path), p.exitErr, p.output.tail())
}

const (
	transcriptLines = 12
	maxLineBytes    = 4096
)

// transcript passes a child's output to the log, and keeps the last lines for error messages.
type transcript struct {
	log     *slog.Logger
	mu      sync.Mutex
	partial []byte
	lines   []string
}

func (t *transcript) Write(chunk []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for piece := range bytes.Lines(chunk) {
		t.partial = append(t.partial, piece[:min(len(piece), maxLineBytes-len(t.partial))]...)
		if piece[len(piece)-1] == '\n' {
			t.record(strings.TrimSpace(string(t.partial)))
			t.partial = t.partial[:0]
		}
	}
	return len(chunk), nil
}

func (t *transcript) record(line string) {
	if line == "" {
		return
	}
	// Lesser faults reach the client that caused them; these two reach nobody else.
	if strings.HasPrefix(line, "PANIC:") || strings.Contains(line, "was terminated by signal") {
		t.log.Error(line)
	} else {
		t.log.Debug(line)
	}
	t.lines = append(t.lines, line)
	t.lines = t.lines[max(0, len(t.lines)-transcriptLines):]
}

func (t *transcript) tail() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return strings.Join(t.lines, "\n")
}

func (t *transcript) mentions(phrases ...string) bool {
	tail := t.tail()
	return slices.ContainsFunc(phrases, func(phrase string) bool { return strings.Contains(tail, phrase) })
}
