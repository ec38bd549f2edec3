package web

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"mime"
	"net/http"
	"reflect"
	"slices"
	"strings"
)

// maxObjectBytes bounds a calculation's body, and with it the length of a table of claims.
const maxObjectBytes = 64 << 10

// object reads a body of one JSON object into a struct. An empty body is an empty object.
// No page of another site can send this content type unasked, so none can set the service to work.
func (r *request) object(into any) error {
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
		return &problem{Status: http.StatusUnsupportedMediaType, Message: "send the body with Content-Type: application/json"}
	}
	body, err := io.ReadAll(io.LimitReader(r.Body, maxObjectBytes+1))
	switch {
	case err != nil:
		return &problem{Status: http.StatusBadRequest, Message: "the body broke off before its end"}
	case len(body) > maxObjectBytes:
		return &problem{Status: http.StatusRequestEntityTooLarge, Message: fmt.Sprintf("the body is over %d bytes", maxObjectBytes)}
	case len(bytes.TrimSpace(body)) == 0:
		return nil
	}
	var given map[string]json.RawMessage
	if err := json.Unmarshal(body, &given); err != nil {
		message := "the body must be one JSON object"
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			message += fmt.Sprintf("; at byte %d: %v", syntax.Offset, syntax)
		}
		return &problem{Status: http.StatusBadRequest, Message: message}
	}
	fields := fieldsOf(into)
	for _, name := range slices.Sorted(maps.Keys(given)) {
		field, known := fields[name]
		if !known {
			return badField(fmt.Sprintf("%.40s", name),
				fmt.Errorf("there is no such field; use %s", strings.Join(slices.Sorted(maps.Keys(fields)), ", ")))
		}
		if json.Unmarshal(given[name], field.Addr().Interface()) != nil {
			return badField(name, fmt.Errorf("it must be %s, not %.40s", wanted(field.Type()), given[name]))
		}
	}
	return nil
}

// fieldsOf gives the fields of a struct by their JSON names.
func fieldsOf(pointer any) map[string]reflect.Value {
	value, fields := reflect.ValueOf(pointer).Elem(), map[string]reflect.Value{}
	for _, field := range reflect.VisibleFields(value.Type()) {
		if name := field.Tag.Get("json"); name != "" {
			fields[name] = value.FieldByIndex(field.Index)
		}
	}
	return fields
}

func wanted(of reflect.Type) string {
	switch of.Kind() {
	case reflect.Pointer:
		return wanted(of.Elem())
	case reflect.Slice:
		if of.Elem().Kind() == reflect.String && of.Name() != "" {
			return "a string, or a list of them"
		}
		return "a list such as [1, 5]"
	case reflect.String:
		return "a string"
	case reflect.Int, reflect.Int64:
		return "a whole number"
	default:
		return "a number"
	}
}
