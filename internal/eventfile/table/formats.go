package table

import (
	"cmp"
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/eventfile/spelling"
)

const maxFormats = 1 << 16 // as in Excel

// format is what a number format tells of a cell.
type format struct {
	date     bool
	currency string
}

func (w *workbook) format(style string) format {
	if index, _ := strconv.Atoi(cmp.Or(style, "0")); index >= 0 && index < len(w.formats) {
		return w.formats[index]
	}
	return format{}
}

func (w *workbook) readFormats(part string) error {
	custom, ofCells := map[int]format{}, false
	return w.walk(part, func(token xml.Token) error {
		start, _ := token.(xml.StartElement)
		id, _ := strconv.Atoi(attribute(start, "numFmtId"))
		switch name := start.Name.Local; {
		case name == "numFmt" && len(custom) < maxFormats:
			custom[id] = parseFormat(attribute(start, "formatCode"))
		case name == "cellXfs" || name == "cellStyleXfs":
			ofCells = name == "cellXfs"
		case name == "xf" && ofCells && len(w.formats) < maxFormats:
			f, found := custom[id]
			if !found {
				f.date = id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 50 && id <= 58
			}
			w.formats = append(w.formats, f)
		}
		return nil
	})
}

// literals matches what a format shows as it is: [$€-2], "kr.", and letters after backslashes or a bare sign. It also
// matches what shows nothing: other brackets, and the character after _ or *.
var literals = regexp.MustCompile(`\[\$([^\]-]*)[^\]]*\]|"([^"]*)"|((?:\\.|\p{Sc})+)|\[[^\]]*\]|[_*].`)

func parseFormat(code string) (f format) {
	code, _, _ = strings.Cut(code[:min(len(code), 255)], ";")
	for _, match := range literals.FindAllStringSubmatch(code, -1) {
		if number, ok := spelling.ParseNumber(strings.ReplaceAll(match[1]+match[2]+match[3], `\`, "") + " 1"); ok {
			f.currency = cmp.Or(f.currency, number.Currency)
		}
	}
	f.date = strings.ContainsAny(literals.ReplaceAllString(code, ""), "dDyY")
	return f
}
