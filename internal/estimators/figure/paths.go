package figure

import (
	"reflect"
	"strconv"
	"strings"
	"sync"
)

// The figures of a result are its fields of type *float64, and the two ends of each *Interval. They are found by
// their JSON paths, so that a result's type is the only list of them.

// Interval is the low and the high end of a 90% interval.
type Interval [2]float64

// Field is a field of a result, as JSON has it. One with no name is embedded.
type Field struct {
	Index    int
	Name     string
	Type     reflect.Type
	Optional bool
}

var (
	fieldsByType sync.Map
	figureType   = reflect.TypeFor[*float64]()
	intervalType = reflect.TypeFor[*Interval]()
)

// Fields lists those of a struct that JSON shows.
func Fields(of reflect.Type) []Field {
	if known, ok := fieldsByType.Load(of); ok {
		return known.([]Field)
	}
	var fields []Field
	for field := range of.Fields() {
		name, option, _ := strings.Cut(field.Tag.Get("json"), ",")
		if field.IsExported() && name != "-" && (name != "" || field.Anonymous) {
			fields = append(fields, Field{field.Index[0], name, field.Type, strings.HasPrefix(option, "omit")})
		}
	}
	fieldsByType.Store(of, fields)
	return fields
}

// Each visits the figures within a result, given by pointer, that JSON shows. The visitor may set them.
func Each(result any, visit func(path string, field **float64)) {
	each(reflect.ValueOf(result), "", visit)
}

func each(v reflect.Value, prefix string, visit func(string, **float64)) {
	switch kind := v.Kind(); {
	case v.Type() == figureType:
		visit(strings.TrimSuffix(prefix, "."), v.Addr().Interface().(**float64))
	case v.Type() == intervalType && v.IsNil():
		visit(strings.TrimSuffix(prefix, "."), new(*float64))
	case v.Type() == intervalType:
		ends := v.Interface().(*Interval)
		visit(prefix+"0", new(&ends[0]))
		visit(prefix+"1", new(&ends[1]))
	case kind == reflect.Pointer && !v.IsNil():
		each(v.Elem(), prefix, visit)
	case kind == reflect.Slice && holdsFigures(v.Type().Elem()):
		for i := range v.Len() {
			each(v.Index(i), prefix+strconv.Itoa(i)+".", visit)
		}
	case kind == reflect.Map:
		for name, value := range v.Seq2() {
			each(value, prefix+name.String()+".", visit)
		}
	case kind == reflect.Struct:
		for _, field := range Fields(v.Type()) {
			if value := v.Field(field.Index); holdsFigures(field.Type) && (!field.Optional || !value.IsZero()) {
				each(value, field.under(prefix), visit)
			}
		}
	}
}

func holdsFigures(t reflect.Type) bool {
	return t.Kind() == reflect.Pointer || t.Kind() == reflect.Struct || t.Kind() == reflect.Slice || t.Kind() == reflect.Map && t.Elem().Kind() == reflect.Pointer
}

func (f Field) under(prefix string) string {
	if f.Name == "" {
		return prefix
	}
	return prefix + f.Name + "."
}

// Prune takes out of a result, given by pointer, each optional group of fields that has no figure to keep.
func Prune(result any, keep func(path string) bool) { prune(reflect.ValueOf(result).Elem(), "", keep) }

func prune(v reflect.Value, prefix string, keep func(string) bool) (kept bool) {
	switch kind := v.Kind(); {
	case v.Type() == figureType:
		return keep(strings.TrimSuffix(prefix, "."))
	case kind == reflect.Pointer && !v.IsNil():
		if kept = prune(v.Elem(), prefix, keep); !kept {
			v.SetZero()
		}
	case kind == reflect.Slice:
		for i := range v.Len() {
			kept = prune(v.Index(i), prefix+strconv.Itoa(i)+".", keep) || kept
		}
	case kind == reflect.Struct:
		for _, field := range Fields(v.Type()) {
			kept = holdsFigures(field.Type) && prune(v.Field(field.Index), field.under(prefix), keep) || kept
		}
	}
	return kept
}

// At gives the figure at a path within a result, and whether the result has a place for it.
func At(result any, path string) (value *float64, found bool) {
	return at(reflect.ValueOf(result), path)
}

func at(v reflect.Value, path string) (*float64, bool) {
	step, rest, _ := strings.Cut(path, ".")
	switch kind := v.Kind(); {
	case v.Type() == figureType && path == "":
		return v.Interface().(*float64), true
	case v.Type() == intervalType && (path == "0" || path == "1"):
		if v.IsNil() {
			return nil, true
		}
		return &v.Interface().(*Interval)[path[0]-'0'], true
	case kind == reflect.Pointer && !v.IsNil():
		return at(v.Elem(), path)
	case kind == reflect.Map && holdsFigures(v.Type()): // A name may hold dots, and the key after it does not.
		dot := strings.LastIndex(path, ".")
		if value := v.MapIndex(reflect.ValueOf(path[:max(dot, 0)])); value.IsValid() {
			return at(value, path[dot+1:])
		}
	case kind == reflect.Slice && isIndex(step):
		if index, _ := strconv.Atoi(step); index < v.Len() {
			return at(v.Index(index), rest)
		}
	case kind == reflect.Struct:
		for _, field := range Fields(v.Type()) {
			if value := v.Field(field.Index); field.Name == step && (!field.Optional || !value.IsZero()) {
				return at(value, rest)
			} else if field.Name == "" {
				if figure, found := at(value, path); found {
					return figure, true
				}
			}
		}
	}
	return nil, false
}
