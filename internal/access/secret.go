package access

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
)

const (
	// Nothing slows guessing down, so length alone must: 16 random letters and digits are 95 bits.
	minSecretLength = 16
	maxSecretLength = 1024
)

// Secret is given outright, or as the name of a file that holds it.
type Secret struct{ Value, File string }

// String keeps the secret out of anything that prints it by mistake.
func (Secret) String() string { return "(secret)" }

// Load reads the secret from its file, if it has one. The flag is for messages.
func (s *Secret) Load(flag string) error {
	if s.File == "" {
		return nil
	} else if s.Value != "" {
		return fmt.Errorf("--%s and --%[1]s-file are both set, perhaps in the environment; keep one", flag)
	}
	text, err := readStart(s.File, 2*maxSecretLength)
	if err != nil {
		return fmt.Errorf("--%s-file cannot be read: %w", flag, withoutPath(err))
	}
	if s.Value, s.File = strings.TrimSpace(string(text)), ""; s.Value == "" {
		return fmt.Errorf("--%s-file names an empty file", flag)
	}
	return nil
}

// withoutPath drops a file's name from its error, as that may be the secret itself, given in place of its file.
func withoutPath(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	return err
}

func readStart(path string, maxBytes int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, maxBytes))
}

func (s *Secret) checkStrength(flag string) error {
	const advice = "make one with 'openssl rand -hex 24'"
	switch {
	case s.Value == "":
		return nil
	case len(s.Value) < minSecretLength:
		return fmt.Errorf("--%s is too short to be safe: it needs at least %d characters; %s", flag, minSecretLength, advice)
	case len(s.Value) > maxSecretLength || strings.ContainsFunc(s.Value, func(r rune) bool { return r <= ' ' || r > '~' }):
		return fmt.Errorf("--%s must be up to %d ASCII characters with no spaces; %s", flag, maxSecretLength, advice)
	}
	return nil
}
