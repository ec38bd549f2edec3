package table

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

const (
	maxSheets      = 1000
	maxStringBytes = 256 << 20 // the workbook's texts, which are held in memory
)

type sheet struct {
	name, part string
	hidden     bool
}

type workbook struct {
	file      *File
	parts     map[string]*zip.File
	sheets    []sheet
	texts     []string
	dates1904 bool
	formats   []format // by a cell's style
}

// workbookTable gives the named sheet's table, or that of the only visible sheet with the needed columns.
func (f *File) workbookTable(name string, judge Judge) (*Table, error) {
	w, err := f.openWorkbook()
	if err != nil {
		return nil, err
	}
	var best *Table
	var names, complete []string
	for _, s := range w.sheets {
		names = append(names, s.name)
		if name == "" && s.hidden || name != "" && !strings.EqualFold(strings.TrimSpace(name), strings.TrimSpace(s.name)) {
			continue
		}
		t := &Table{file: f, sheet: s.name, Dates1904: w.dates1904}
		merges, err := w.merges(s.part)
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", s.name, err)
		}
		t.rows = func(visit func(Row) error) error { return w.rows(s.part, fillingMerges(merges, visit)) }
		if err := t.findHeader(judge); err != nil {
			return nil, fmt.Errorf("sheet %q: %w", s.name, err)
		}
		if t.complete = t.complete && len(t.Sample) > 0; t.complete {
			complete = append(complete, s.name)
		}
		if len(t.Header) > 0 && (best == nil || t.complete || !best.complete && t.score > best.score) {
			best = t
		}
	}
	switch {
	case len(complete) > 1:
		return nil, fmt.Errorf("each of the sheets %.40q could hold the table; name one with --sheet", complete)
	case best == nil && name != "":
		return nil, fmt.Errorf("--sheet %q names no sheet with rows among %.40q", name, names)
	case best == nil:
		return nil, fmt.Errorf("no visible sheet among %.40q has rows; name a hidden one with --sheet", names)
	}
	return best, nil
}

func (f *File) openWorkbook() (*workbook, error) {
	archive, err := zip.NewReader(f.data, f.data.Size())
	if err != nil {
		return nil, damaged(err)
	}
	w := &workbook{file: f, parts: map[string]*zip.File{}}
	var size uint64 // The zip reader fails if a part outgrows its stated size.
	for _, part := range archive.File {
		w.parts[strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(part.Name, `\`, "/"), "/"))] = part
		size += min(part.UncompressedSize64, MaxWorkbookBytes+1)
	}
	switch {
	case size > MaxWorkbookBytes:
		return nil, fmt.Errorf("the workbook unpacks to more than the limit of %d GiB; save the sheet as CSV", MaxWorkbookBytes>>30)
	case size > ratioFreeBytes && size > MaxRatio*uint64(f.data.Size()):
		return nil, errBomb
	case w.parts["xl/workbook.bin"] != nil:
		return nil, unreadable("a binary .xlsb workbook")
	case w.parts["content.xml"] != nil:
		return nil, unreadable("an OpenDocument file")
	}
	index := "xl/workbook.xml"
	if w.parts[index] == nil && w.parts["_rels/.rels"] != nil {
		err = w.relations("", func(kind, _, target string) {
			if kind == "officeDocument" {
				index = target
			}
		})
	}
	if err != nil {
		return nil, err
	} else if w.parts[strings.ToLower(index)] == nil || strings.HasPrefix(index, "word/") || strings.HasPrefix(index, "ppt/") {
		return nil, errors.New("the file is a zip archive but no xlsx workbook; unpack it, and name the table inside")
	}
	return w, w.readIndex(index)
}

// relations visits the parts that a part refers to, or that the archive does for "".
func (w *workbook) relations(part string, visit func(kind, id, target string)) error {
	folder, name := path.Split(part)
	return w.walk(folder+"_rels/"+name+".rels", func(token xml.Token) error {
		if start, ok := token.(xml.StartElement); ok {
			target := strings.ReplaceAll(attribute(start, "Target"), `\`, "/")
			if !strings.HasPrefix(target, "/") {
				target = path.Join("/", folder, target)
			}
			visit(path.Base(attribute(start, "Type")), attribute(start, "Id"), target[1:])
		}
		return nil
	})
}

// readIndex reads the list of sheets, and the formats and texts that their cells refer to.
func (w *workbook) readIndex(index string) error {
	targets, texts, styles := map[string]string{}, "", ""
	err := w.relations(index, func(kind, id, target string) {
		switch {
		case kind == "worksheet" && len(targets) <= maxSheets:
			targets[id] = target
		case w.parts[strings.ToLower(target)] == nil: // Some writers list parts that they had no need to write.
		case kind == "sharedStrings":
			texts = target
		case kind == "styles":
			styles = target
		}
	})
	if err == nil && styles != "" {
		err = w.readFormats(styles)
	}
	err = cmp.Or(err, w.walk(index, func(token xml.Token) error {
		switch start, _ := token.(xml.StartElement); {
		case start.Name.Local == "workbookPr":
			w.dates1904 = w.dates1904 || slices.Contains([]string{"1", "true"}, attribute(start, "date1904"))
		case start.Name.Local == "sheet" && targets[attribute(start, "id")] != "":
			hidden := cmp.Or(attribute(start, "state"), "visible") != "visible"
			w.sheets = append(w.sheets, sheet{attribute(start, "name"), targets[attribute(start, "id")], hidden})
			delete(targets, attribute(start, "id"))
		}
		if len(w.sheets) > maxSheets {
			return fmt.Errorf("the workbook has more than %d sheets", maxSheets)
		}
		return nil
	}))
	if err != nil || texts == "" {
		return err
	}
	var value content
	size := 0
	return w.walk(texts, func(token xml.Token) error {
		if end, ok := token.(xml.EndElement); ok && end.Name.Local == "si" {
			w.texts, size = append(w.texts, value.String()), size+len(value.text)+16
			value = content{text: value.text[:0]}
		}
		if size > maxStringBytes {
			return fmt.Errorf("the workbook's texts take more than the limit of %d MiB; save the sheet as CSV", maxStringBytes>>20)
		}
		return value.take(token)
	})
}

// walk visits the XML tokens of a part.
func (w *workbook) walk(name string, visit func(xml.Token) error) error {
	part := w.parts[strings.ToLower(name)]
	if part == nil {
		return damaged(fmt.Errorf("it lacks %.60q", name))
	}
	source, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = source.Close() }()
	limited := &LimitedReader{Source: w.file.watched(source, new(int64), int64(part.UncompressedSize64)), Err: errLongCell}
	for decoder := xml.NewDecoder(limited); ; {
		limited.Left = MaxRowBytes
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return damaged(err)
		}
		if err := visit(token); err != nil {
			return err
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func damaged(err error) error { return fmt.Errorf("the workbook is damaged or cut short: %w", err) }
