package charset

import (
	"encoding/binary"
	"testing"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
)

// Any bytes give valid UTF-8 with one kind of line end, and that text comes back from UTF-16.
func FuzzText(f *testing.F) {
	for _, seed := range []string{Mark + "a: é\r\n", "a: \xe9\r\x1a", "\xff\xfea\x00\n", "\x00a\x00:", "\xff\xfe\x00\x00a\x00\x00\x00"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, source []byte) {
		text, err := Text(source)
		if err != nil {
			return
		}
		require.True(t, utf8.Valid(text))
		require.NotContains(t, string(text), "\r")
		wide := []byte{0xfe, 0xff}
		for _, unit := range utf16.Encode([]rune(string(text))) {
			wide = binary.BigEndian.AppendUint16(wide, unit)
		}
		again, err := Text(wide)
		require.NoError(t, err)
		require.Equal(t, string(text), string(again))
	})
}
