package shape

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

func TestTheDashboardsFilesAreUpToDate(t *testing.T) {
	for path, want := range Dashboard() {
		got, err := os.ReadFile(filepath.Join("../ui", path))
		require.NoError(t, err)
		assert.True(t, want == strings.ReplaceAll(string(got), "\r\n", "\n"), "%s is out of date; run go generate ./...", path)
	}
}

func TestTheCatalogueHasEveryFigureAndNoOther(t *testing.T) {
	placed := map[string]bool{}
	var visit func(of reflect.Type, path string)
	visit = func(of reflect.Type, path string) {
		switch {
		case of == reflect.TypeFor[*float64]():
			placed[figure.KeyOf(path[1:])] = true
		case of == reflect.TypeFor[figure.Interval]():
			placed[figure.KeyOf(path[1:]+".0")], placed[figure.KeyOf(path[1:]+".1")] = true, true
		case of.Kind() == reflect.Pointer:
			visit(of.Elem(), path)
		case of.Kind() == reflect.Slice:
			visit(of.Elem(), path+".0")
		case of.Kind() == reflect.Map:
			visit(of.Elem(), path+".*")
		case of.Kind() == reflect.Struct:
			for _, f := range figure.Fields(of) {
				visit(f.Type, strings.TrimSuffix(path+"."+f.Name, "."))
			}
		}
	}
	visit(names[0].of, "")
	for _, entry := range figure.Catalogue {
		assert.Equal(t, entry.Scope != figure.Ledger, placed[entry.Key], entry.Key)
		assert.NotEmpty(t, entry.Label, entry.Key)
		assert.NotEmpty(t, entry.Meaning, entry.Key)
		assert.NotContains(t, entry.Named(0), "_", "a notice would print a key")
		delete(placed, entry.Key)
	}
	assert.Empty(t, placed, "these need an entry in the catalogue")
}
