// Package openapi holds the OpenAPI document of the HTTP API.
package openapi

import (
	_ "embed" // for the document's parts
	"encoding/json"
	"maps"
	"sync"

	"go.yaml.in/yaml/v3"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/web/shape"
)

// The parts are one YAML text, cut where its subject changes.
var (
	//go:embed routes.yaml
	routes string
	//go:embed schemas.yaml
	schemas string
	//go:embed figures.yaml
	figures string
)

// JSON gives the document.
var JSON = sync.OnceValues(func() (json.RawMessage, error) {
	var document map[string]any
	if err := yaml.Unmarshal([]byte(routes+schemas+figures), &document); err != nil {
		return nil, err
	}
	components := document["components"].(map[string]any)["schemas"].(map[string]any)
	for name, schema := range shape.Schemas() {
		components[name] = schema
	}
	calculation := components["Calculation"].(map[string]any)["properties"].(map[string]any)
	for _, p := range new(estimators.CalcInput).Parameters() {
		calculation[p.Name] = shape.Schema{"type": "number", "description": p.Usage}
	}
	components["Reserves"].(map[string]any)["properties"].(map[string]any)["reserve"] = shape.Schemas()["Assessment"]["properties"].(shape.Schema)["reserve"]
	past := shape.Schemas()["Assessment"]
	maps.Copy(past["properties"].(shape.Schema), shape.Schema{
		"id": shape.Schema{"type": "integer", "format": "int64"}, "made_at": shape.Schema{"type": "string", "format": "date-time"},
	})
	past["required"] = append(past["required"].([]string), "id", "made_at", "as_of")
	components["PastAssessment"] = past
	return json.Marshal(document)
})
