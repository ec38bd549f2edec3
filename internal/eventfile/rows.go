package eventfile

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/table"
)

// ScanFrom is Scan for a stream; name is for messages.
func ScanFrom(name string, source io.Reader, o Options, visit func(*event.Event) error) (*Summary, error) {
	file, err := table.From(source, o.Encoding)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return scan(name, file, o, visit)
}

// IsRow reports whether an id is one that was given to a table's row for want of its own.
func IsRow(id string) bool {
	return strings.HasPrefix(id, "row-") && strings.IndexByte(id[4:], '-') == 20
}

// IsRowOf reports whether an event got its id as a row of a table that was read under a source.
func IsRowOf(e *event.Event, source string) bool {
	if !IsRow(e.ID) {
		return false
	}
	digest := sha256.Sum256(appendMeaning(nil, e, source))
	return e.ID[4:24] == hex.EncodeToString(digest[:10])
}

// appendMeaning appends what a row's id is a digest of.
func appendMeaning(b []byte, e *event.Event, source string) []byte {
	b = append(append(b, e.Type.String()...), 0)
	b = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(b, uint64(e.Time)), uint64(e.Until))
	for _, text := range [...]string{e.Amount.String(), e.Ref, source} {
		b = append(append(b, text...), 0)
	}
	return b
}
