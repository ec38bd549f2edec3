// Package charset turns text, as editors and spreadsheets save it, into UTF-8.
package charset

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Mark is the byte-order mark in UTF-8.
const Mark = "\ufeff"

// Wide recognises UTF-16 and UTF-32 from a text's first bytes. It gives nil for any other text.
func Wide(head []byte) (encoding.Encoding, string) {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	// Without a mark, the digits and punctuation of UTF-16 leave zeros in every other byte.
	var zeros [2]int
	head = head[:min(len(head), 1024)]
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(side int) bool { return zeros[side] > len(head)/8 && zeros[side] > 8*zeros[1-side] }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case starts("\xff\xfe"), starts("\xfe\xff"), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"
	case mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16"
	}
	return nil, ""
}

// CodePage finds a code page by a name such as windows-1250, cp850, iso-8859-2 or macintosh.
func CodePage(name string) (encoding.Encoding, error) {
	plain := func(name string) string {
		return strings.NewReplacer("windows", "", "ibm", "", "code page", "", "cp", "", "latin1", "iso88591",
			"-", "", "_", "", " ", "").Replace(strings.ToLower(name))
	}
	if plain(name) == "utf8" {
		return encoding.Nop, nil
	}
	for _, page := range charmap.All {
		if plain(fmt.Sprint(page)) == plain(name) {
			return page, nil
		}
	}
	return nil, fmt.Errorf("the encoding %.40q is unknown; name a code page such as windows-1250, cp850 or iso-8859-2", name)
}

// Line gives a line that is valid UTF-8 as it is, and reads any other as Windows-1252, which it reports.
func Line(line []byte) (text string, legacy bool) {
	if utf8.Valid(line) {
		return string(line), false
	}
	var out strings.Builder
	for _, c := range line {
		out.WriteRune(charmap.Windows1252.DecodeByte(c))
	}
	return out.String(), true
}

// Text gives a whole file in UTF-8, with no byte-order mark and with a line feed at each line's end.
func Text(source []byte) ([]byte, error) {
	if wide, name := Wide(source); wide != nil {
		var err error
		if source, err = wide.NewDecoder().Bytes(source); err != nil {
			return nil, fmt.Errorf("the text is not valid %s: %w", name, err)
		}
	}
	text, _ := Line(bytes.TrimPrefix(source, []byte(Mark)))
	text = strings.TrimRight(strings.TrimLeft(text, Mark), "\x1a") // DOS ends a file with Ctrl-Z.
	return []byte(strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)), nil
}
