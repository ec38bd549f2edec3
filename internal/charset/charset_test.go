package charset

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestText(t *testing.T) {
	for _, source := range []string{Mark + "a: é\r\n", "a: \xe9\r", "\xff\xfea\x00:\x00 \x00\xe9\x00\n\x00", "\x00a\x00:\x00 \x00\xe9\x00\n"} {
		text, err := Text([]byte(source))
		require.NoError(t, err)
		assert.Equal(t, "a: é\n", string(text), "%q", source)
	}
}

func TestCodePage(t *testing.T) {
	for name, want := range map[string]string{"windows-1251": "А", "cp1250": "Ŕ", "latin1": "À", "cp850": "└"} {
		page, err := CodePage(name)
		require.NoError(t, err)
		got, _ := page.NewDecoder().String("\xc0")
		assert.Equal(t, want, got)
	}
}
