package docs_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheManualIsShort(t *testing.T) {
	pages, err := filepath.Glob("*.md")
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	words := 0
	for _, page := range pages {
		text, err := os.ReadFile(page)
		require.NoError(t, err)
		words += len(strings.Fields(string(text)))
		assert.Contains(t, prose(t, "../README.md"), "(docs/"+page+")", "the README lists every page")
	}
	assert.LessOrEqual(t, len(pages), 24, "pages")
	assert.LessOrEqual(t, words, 28_000, "words")
}
