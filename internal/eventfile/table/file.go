// Package table opens a file by its content and gives its lines or its rows: text with any common
// separator and encoding, or an xlsx workbook, gzipped or not. It does not interpret the cells.
package table

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
)

// Limits on a file.
const (
	MaxBytes         = 8 << 30 // also after gzip is undone
	MaxWorkbookBytes = 2 << 30 // unpacked
	MaxRowBytes      = 1 << 20
	MaxRows          = 100_000_000
	// MaxRatio bounds how much a file may grow in unpacking, once past ratioFreeBytes. Real tables grow 3 to 30 times.
	MaxRatio       = 200
	ratioFreeBytes = 32 << 20

	memoryBytes = 16 << 20 // More of a pipe than this is kept in a temporary file.
	headBytes   = 256 << 10
)

var (
	errTooLarge = fmt.Errorf("the file is larger than the limit of %d GiB; split it", MaxBytes>>30)
	errBomb     = fmt.Errorf("the file unpacks to more than %d times its size, which is over the limit; if it is a real table, give it as plain CSV", MaxRatio)
)

// File is a file that can be read more than once, since a column's format is decided before any of its cells is.
type File struct {
	// Progress, which may be nil, is told how far the present reading has come.
	Progress func(done, total int64)
	// Span may be set before the table is sought.
	Span     Span
	Gzipped  bool
	Workbook bool

	data     *io.SectionReader
	packed   bool // Each reading must undo gzip.
	cleanups []func()
	text
}

// Open opens a file, or standard input for "-". The code page may be empty.
func Open(path, codePage string) (*File, error) {
	if path == "-" {
		return From(os.Stdin, codePage)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, errors.Unwrap(err) // The caller names the file.
	}
	f := &File{cleanups: []func(){func() { _ = file.Close() }}}
	info, err := file.Stat()
	switch {
	case err != nil:
	case info.IsDir():
		err = errors.New("this is a folder; name a file in it")
	case info.Size() > MaxBytes:
		err = errTooLarge
	case info.Mode().IsRegular():
		f.data = io.NewSectionReader(file, 0, info.Size())
	default:
		err = f.keep(file)
	}
	return f.recognise(codePage, err)
}

// From is Open for a stream.
func From(source io.Reader, codePage string) (*File, error) {
	f := &File{}
	return f.recognise(codePage, f.keep(source))
}

// Close frees the file and any temporary copy.
func (f *File) Close() {
	for _, cleanup := range f.cleanups {
		cleanup()
	}
}

// keep stores a stream as the file's data.
func (f *File) keep(source io.Reader) error {
	start, err := io.ReadAll(io.LimitReader(source, memoryBytes))
	if err != nil || len(start) < memoryBytes {
		f.data = io.NewSectionReader(bytes.NewReader(start), 0, int64(len(start)))
		return err
	}
	if !bytes.HasPrefix(start, []byte(gzipStart)) && !bytes.HasPrefix(start, []byte(zipStart)) && !bytes.ContainsAny(start, "\r\n{") {
		return errors.New("the input has no line ends, so it is neither a table nor an event log")
	}
	spool, err := os.CreateTemp("", "ruinwatch-input-")
	if err != nil {
		return fmt.Errorf("a long input needs a temporary file: %w", err)
	}
	_ = os.Remove(spool.Name()) // Where an open file can be removed, not even a kill leaves claims behind.
	f.cleanups = append(f.cleanups, func() { _, _ = spool.Close(), os.Remove(spool.Name()) })
	size, err := io.Copy(spool, io.MultiReader(bytes.NewReader(start), &LimitedReader{source, MaxBytes - memoryBytes + 1, errTooLarge}))
	f.data = io.NewSectionReader(spool, 0, size)
	return err
}

const gzipStart, zipStart = "\x1f\x8b", "PK\x03\x04"

func (f *File) recognise(codePage string, err error) (*File, error) {
	var head []byte
	if err == nil {
		head, err = readHead(f.bytes())
	}
	if err == nil && bytes.HasPrefix(head, []byte(gzipStart)) {
		f.Gzipped, f.packed = true, true
		head, err = readHead(f.bytes())
	}
	if f.Workbook = bytes.HasPrefix(head, []byte(zipStart)); err == nil && f.Workbook && f.packed {
		err, f.packed = f.keep(f.bytes()), false // A zip archive is read from its end.
	}
	if err == nil && !f.Workbook {
		if err = refuseByName(head); err == nil {
			err = f.recogniseText(head, codePage)
		}
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func readHead(source io.Reader) ([]byte, error) { return io.ReadAll(io.LimitReader(source, headBytes)) }

func refuseByName(head []byte) error {
	for _, kind := range [][2]string{
		{"\xd0\xcf\x11\xe0", "an old-style .xls workbook, or a workbook with a password"},
		{"%PDF-", "a PDF document"}, {"PAR1", "a Parquet file"}, {"SQLite format 3", "an SQLite database"},
		{"\x89PNG", "a picture"}, {"\xff\xd8\xff", "a picture"}, {gzipStart, "gzipped twice"},
		{"BZh9", "packed with bzip2"}, {"\xfd7zXZ", "packed with xz"}, {"\x28\xb5\x2f\xfd", "packed with zstd"},
		{"7z\xbc\xaf", "a 7-Zip archive"}, {"Rar!\x1a", "a RAR archive"},
	} {
		if strings.HasPrefix(string(head[:min(len(head), 16)]), kind[0]) {
			return unreadable(kind[1])
		}
	}
	return nil
}

func unreadable(what string) error {
	return fmt.Errorf("the file is %s, which cannot be read; save it as .xlsx or CSV", what)
}

type readFunc func([]byte) (int, error)

func (r readFunc) Read(p []byte) (int, error) { return r(p) }

// watched reports how much of a stream has been read.
func (f *File) watched(source io.Reader, done *int64, total int64) io.Reader {
	return readFunc(func(p []byte) (int, error) {
		n, err := source.Read(p)
		if *done += int64(n); f.Progress != nil {
			f.Progress(*done, total)
		}
		return n, err
	})
}

// bytes reads the file from its start, with gzip undone.
func (f *File) bytes() io.Reader {
	var taken, given int64
	source := f.watched(io.NewSectionReader(f.data, 0, f.data.Size()), &taken, f.data.Size())
	if !f.packed {
		return source
	}
	unpacked, err := gzip.NewReader(source)
	return readFunc(func(p []byte) (n int, _ error) {
		if err == nil {
			n, err = unpacked.Read(p)
		}
		switch given += int64(n); {
		case given > MaxBytes:
			return 0, errTooLarge
		case given > ratioFreeBytes && given > MaxRatio*taken:
			return 0, errBomb
		case err != nil && !errors.Is(err, io.EOF):
			return 0, fmt.Errorf("the gzip file is damaged or cut short: %w", err)
		}
		return n, err
	})
}

// LimitedReader fails with Err once Left bytes are read. Resetting Left bounds each piece that a decoder holds in memory.
type LimitedReader struct {
	Source io.Reader
	Left   int64
	Err    error
}

func (l *LimitedReader) Read(p []byte) (int, error) {
	if l.Left <= 0 {
		return 0, l.Err
	}
	n, err := l.Source.Read(p[:min(int64(len(p)), l.Left)])
	l.Left -= int64(n)
	return n, err
}
