// Package openapi holds the OpenAPI document of the HTTP API.
package openapi

import (
	_ "embed" // for the document's parts
	"encoding/json"
	"sync"

	"go.yaml.in/yaml/v3"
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
	return json.Marshal(document)
})
