package ui

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"strings"
)

// Inlined is what a page needs to use the dashboard's code with no server, and no file beside it.
type Inlined struct {
	// Styles and ImportMap are the content of a style element, and of a script element of type importmap.
	Styles, ImportMap string
	// Script is the content of a script element of type module, which starts the page.
	Script string
}

// ForReport gives the styles and modules of the backtest's report. Each module is a data: URL, against which no
// relative address resolves, so imports are rewritten to the names of an import map.
func ForReport() (*Inlined, error) {
	const entry, prefix = "js/report/main.js", "ruinwatch/"
	var styles strings.Builder
	for _, name := range []string{"vendor/uPlot.min.css", "css/theme.css", "css/panels.css", "css/report.css"} {
		text, err := fs.ReadFile(Files, name)
		if err != nil {
			return nil, err
		}
		styles.Write(text)
	}
	licence, err := fs.ReadFile(Files, "vendor/uPlot.LICENSE")
	if err != nil {
		return nil, err
	}

	statement := regexp.MustCompile(`(?m)^(import |import .* from |\} from )"(\.[^"]+)"`)
	modules := map[string]string{}
	for queue := []string{entry}; len(queue) > 0; queue = queue[1:] {
		name := queue[0]
		if modules[prefix+name] != "" {
			continue
		}
		text, err := fs.ReadFile(Files, name)
		if err != nil {
			return nil, err
		}
		text = statement.ReplaceAllFunc(text, func(found []byte) []byte {
			parts := statement.FindSubmatch(found)
			imported := path.Join(path.Dir(name), string(parts[2]))
			queue = append(queue, imported)
			return fmt.Appendf(nil, "%s%q", parts[1], prefix+imported)
		})
		modules[prefix+name] = "data:text/javascript;charset=utf-8;base64," + base64.StdEncoding.EncodeToString(text)
	}
	importMap, err := json.Marshal(map[string]any{"imports": modules})
	script := fmt.Sprintf("/* The charts are drawn by uPlot.\n%s*/\nimport %q;", licence, prefix+entry)
	// A browser reads CR LF as LF, and the page's security policy names these texts by their digests.
	asRead := strings.NewReplacer("\r\n", "\n").Replace
	return &Inlined{Styles: asRead(styles.String()), ImportMap: string(importMap), Script: asRead(script)}, err
}
