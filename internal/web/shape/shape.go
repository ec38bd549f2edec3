// Package shape describes the JSON of assessments, from their Go types and the catalogue of figures,
// for the OpenAPI document and for the dashboard.
package shape

//go:generate go run ./generate ../ui

import (
	"reflect"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

// A named type is described once, and referred to elsewhere. Its figures' paths start with its prefix.
type named struct {
	name, prefix string
	of           reflect.Type
}

var names = []named{
	{"Assessment", "", reflect.TypeFor[estimators.Assessment]()},
	{"Forecast", "forecast.", reflect.TypeFor[estimators.Forecast]()},
	{"ForecastHorizon", "forecast.", reflect.TypeFor[estimators.ForecastHorizon]()},
	{"Model", "model.", reflect.TypeFor[model.Stored]()},
	{"Horizon", "", reflect.TypeFor[estimators.Horizon]()},
	{"Ultimate", "", reflect.TypeFor[estimators.Ultimate]()},
	{"Fit", "fit.", reflect.TypeFor[estimators.FitReport]()},
	{"Tail", "fit.tail.", reflect.TypeFor[fit.Tail]()},
	{"ObservedOnly", "fit.observed_only.", reflect.TypeFor[estimators.ObservedOnly]()},
	{"Periods", "periods.", reflect.TypeFor[estimators.PeriodFigures]()},
	{"Aggregate", "aggregate.", reflect.TypeFor[estimators.AggregateFigures]()},
}

// A node is the shape of one JSON value.
type node struct {
	// kind is a type of JSON Schema, or else "map", "time", "interval" or "named".
	kind     string
	name     string
	nullable bool
	entry    *figure.Entry
	item     *node
	fields   []field
}

type field struct {
	name     string
	optional bool
	*node
}

func (n named) shape() *node { return &node{kind: "object", fields: fieldsOf(n.of, n.prefix, false)} }

func fieldsOf(t reflect.Type, prefix string, optional bool) (fields []field) {
	for _, f := range figure.Fields(t) {
		switch {
		case f.Name != "":
			value := shapeOf(f.Type, prefix+f.Name)
			value.nullable = value.nullable && !f.Optional
			fields = append(fields, field{f.Name, optional || f.Optional, value})
		case f.Type.Kind() == reflect.Pointer:
			fields = append(fields, fieldsOf(f.Type.Elem(), prefix, true)...)
		default:
			fields = append(fields, fieldsOf(f.Type, prefix, optional)...)
		}
	}
	return fields
}

func shapeOf(t reflect.Type, path string) *node {
	for _, n := range names {
		if n.of == t {
			return &node{kind: "named", name: n.name}
		}
	}
	switch t {
	case reflect.TypeFor[time.Time]():
		return &node{kind: "time"}
	case reflect.TypeFor[figure.Interval]():
		return &node{kind: "interval", entry: figure.Find(path + ".0")}
	}
	switch t.Kind() {
	case reflect.Pointer:
		value := shapeOf(t.Elem(), path)
		value.nullable = true
		return value
	case reflect.Struct:
		return &node{kind: "object", fields: fieldsOf(t, path+".", false)}
	case reflect.Slice:
		return &node{kind: "array", nullable: true, item: shapeOf(t.Elem(), path+".0")}
	case reflect.Map:
		return &node{kind: "map", item: shapeOf(t.Elem(), path+".*")}
	case reflect.Float64:
		return &node{kind: "number", entry: figure.Find(path)}
	case reflect.String:
		return &node{kind: "string"}
	case reflect.Bool:
		return &node{kind: "boolean"}
	}
	return &node{kind: "integer"}
}
