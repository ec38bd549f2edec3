package local

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"regexp"
	"runtime"
)

// errLibrary says that a program is whole, and the system lacks something that it needs.
var errLibrary = errors.New("this system lacks a library that it needs")

// loaderComplaints find the library in the words of each system's loader.
var loaderComplaints = []*regexp.Regexp{
	regexp.MustCompile(`error while loading shared libraries: (\S+): cannot open`), // glibc
	regexp.MustCompile(`version .([A-Z]+_[\d._]+). not found`),                     // a library that is too old
	regexp.MustCompile(`Error loading shared library (\S+):`),                      // musl
	regexp.MustCompile(`Library not loaded: '?([^\s']+)`),                          // macOS
}

// missingLibrary names what kept a program that exists from starting, or is empty.
func missingLibrary(output []byte, failure error) string {
	for _, complaint := range loaderComplaints {
		if found := complaint.FindSubmatch(output); found != nil {
			return string(found[1])
		}
	}
	const dllNotFound = 0xC0000135 // Windows does not say which.
	if exit, ok := errors.AsType[*exec.ExitError](failure); ok && uint32(exit.ExitCode()) == dllNotFound {
		return "a DLL, probably of the Visual C++ runtime"
	}
	if runtime.GOOS == "linux" && errors.Is(failure, fs.ErrNotExist) {
		return "its loader, which is glibc's"
	}
	return ""
}

// version has a program say its version, which shows that it can run here.
func (i installation) version(ctx context.Context, program string) ([]byte, error) {
	if _, err := os.Stat(i.path(program)); err != nil {
		return nil, err
	}
	output, err := exec.CommandContext(ctx, i.path(program), "--version").CombinedOutput()
	if err == nil {
		return output, nil
	}
	if library := missingLibrary(output, err); library != "" {
		return nil, fmt.Errorf("%s cannot start, as %w: %s", program, errLibrary, library)
	}
	return nil, fmt.Errorf("%s --version: %w %s", program, err, bytes.TrimSpace(output))
}
