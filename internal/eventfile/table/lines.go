package table

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"golang.org/x/text/encoding"

	"github.com/ruinwatch/ruinwatch/internal/charset"
)

// text is what is known of a file that is not a workbook.
type text struct {
	// Head is the start of the text, without leading space.
	Head []byte
	// Encoding names any encoding other than UTF-8.
	Encoding string
	decoding encoding.Encoding
}

func (f *File) recogniseText(head []byte, codePage string) (err error) {
	if f.decoding, f.Encoding = charset.Wide(head); f.decoding == nil && codePage != "" && !bytes.HasPrefix(head, []byte(charset.Mark)) {
		if f.decoding, err = charset.CodePage(codePage); err != nil {
			return err
		}
		f.Encoding = codePage
	}
	if head, err = readHead(f.Text()); err != nil {
		return err
	}
	f.Head = bytes.TrimSpace(head)
	start, controls := bytes.ToLower(f.Head[:min(len(f.Head), 1024)]), 0
	for _, c := range start {
		if c < '\t' || c > '\r' && c < ' ' && c != '\x1a' {
			controls++
		}
	}
	switch {
	case len(f.Head) == 0 && len(head) < headBytes:
		return errors.New("the file is empty")
	case controls > len(start)/32 && !bytes.HasPrefix(start, []byte(`{"`)):
		return unreadable("binary")
	}
	for _, tag := range []string{"<?xml", "<!doctype", "<html", "<table"} {
		if bytes.HasPrefix(start, []byte(tag)) {
			return unreadable("a web page or XML")
		}
	}
	return nil
}

// Text reads the file from its start, decoded if its encoding is known, and without a byte-order mark.
func (f *File) Text() io.Reader {
	source := f.bytes()
	if f.decoding != nil {
		source = f.decoding.NewDecoder().Reader(source)
	}
	buffered := bufio.NewReaderSize(source, 64<<10)
	if mark, _ := buffered.Peek(len(charset.Mark)); string(mark) == charset.Mark {
		_, _ = buffered.Discard(len(mark))
	}
	return buffered
}

// Lines reads a text line by line, whatever ends its lines.
type Lines struct {
	*bufio.Scanner
	// Cut reports that the line is longer than MaxRowBytes, and that only its start is given.
	Cut bool
}

// NewLines starts reading lines.
func NewLines(source io.Reader) *Lines {
	l := &Lines{Scanner: bufio.NewScanner(source)}
	l.Buffer(make([]byte, 64<<10), 2*MaxRowBytes)
	skipping := false
	l.Split(func(data []byte, atEnd bool) (int, []byte, error) {
		skipped := 0
		if skipping {
			end, next := lineEnd(data, atEnd)
			if next == 0 {
				return end, nil, nil
			}
			skipping, skipped, data = false, next, data[next:]
		}
		end, next := lineEnd(data, atEnd)
		switch l.Cut = end > MaxRowBytes; {
		case next == 0 && l.Cut:
			skipping, next = true, end
		case next == 0:
			return skipped, nil, nil
		}
		// Files that were joined keep their marks, and DOS ends a file with Ctrl-Z.
		return skipped + next, bytes.TrimPrefix(bytes.TrimSuffix(data[:end], []byte("\x1a")), []byte(charset.Mark)), nil
	})
	return l
}

// lineEnd gives where the first line ends, and where the next starts or 0 if that is not yet known.
func lineEnd(data []byte, atEnd bool) (end, next int) {
	const stride = 256 // so that the search for an ending which the file never uses stays short
	for from := 0; from < len(data); from += stride {
		part := data[from:min(from+stride, len(data))]
		feed := bytes.IndexByte(part, '\n')
		if feed >= 0 {
			part = part[:feed]
		}
		if at := bytes.IndexByte(part, '\r'); at >= 0 {
			switch end = from + at; {
			case end+1 == len(data) && !atEnd:
				return end, 0
			case end+1 < len(data) && data[end+1] == '\n':
				return end, end + 2
			}
			return end, end + 1
		} else if feed >= 0 {
			return from + feed, from + feed + 1
		}
	}
	if atEnd {
		return len(data), len(data)
	}
	return len(data), 0
}
