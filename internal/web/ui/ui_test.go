package ui_test

import (
	"io/fs"
	"path"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/web/ui"
)

// Following the references from index.html, the sign-in and the report finds a missing file, an outside
// address or an absolute path, and a file that is embedded for nothing.
func TestFilesAreExactlyWhatThePageLoads(t *testing.T) {
	reference := regexp.MustCompile(`(?m)(?:(?:src|href)=|^(?:import .*|\}) from |^import )"([^"#]+)"`)
	loaded := map[string]bool{"index.html": true, "vendor/uPlot.LICENSE": true, "js/report/main.js": true, "css/report.css": true, "js/signin.js": true}
	for queue := []string{"index.html", "js/report/main.js", "js/signin.js"}; len(queue) > 0; queue = queue[1:] {
		text, err := fs.ReadFile(ui.Files, queue[0])
		require.NoError(t, err)
		for _, match := range reference.FindAllSubmatch(text, -1) {
			require.False(t, path.IsAbs(string(match[1])), "%s would break behind a proxy prefix", match[1])
			if name := path.Join(path.Dir(queue[0]), string(match[1])); !loaded[name] {
				loaded[name] = true
				queue = append(queue, name)
			}
		}
	}

	embedded := map[string]bool{}
	require.NoError(t, fs.WalkDir(ui.Files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			embedded[name] = true
		}
		return err
	}))
	require.Equal(t, loaded, embedded)
}

func TestScriptsNeverParseTextAsMarkup(t *testing.T) {
	require.NoError(t, fs.WalkDir(ui.Files, "js", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := fs.ReadFile(ui.Files, name)
		require.NotRegexp(t, `innerHTML|outerHTML|insertAdjacentHTML|document\.write|DOMParser`, string(text), name)
		return err
	}))
}
