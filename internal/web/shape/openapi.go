package shape

import "github.com/ruinwatch/ruinwatch/internal/estimators/figure"

// Schema is a schema of OpenAPI 3.0.
type Schema = map[string]any

// Schemas gives the components of an assessment, by name.
func Schemas() map[string]Schema {
	schemas := map[string]Schema{}
	for _, n := range names {
		schemas[n.name] = n.shape().schema()
	}
	return schemas
}

func (n *node) schema() Schema {
	s := Schema{"type": n.kind}
	switch n.kind {
	case "named":
		if s = (Schema{"$ref": "#/components/schemas/" + n.name}); n.nullable {
			s = Schema{"allOf": []Schema{s}}
		}
	case "time":
		s = Schema{"type": "string", "format": "date-time"}
	case "interval":
		ends := &node{kind: "number", entry: n.entry}
		s = Schema{"type": "array", "minItems": 2, "maxItems": 2, "items": ends.schema(), "description": "The ends of a 90% interval."}
		delete(s["items"].(Schema), "description")
	case "array":
		s["items"] = n.item.schema()
	case "map":
		s = Schema{"type": "object", "additionalProperties": n.item.schema()}
	case "object":
		properties, required := Schema{}, []string{}
		for _, f := range n.fields {
			if properties[f.name] = f.schema(); !f.optional {
				required = append(required, f.name)
			}
		}
		if s["properties"] = properties; len(required) > 0 {
			s["required"] = required
		}
	case "number":
		if n.entry != nil {
			s["description"] = n.entry.Label + ". " + n.entry.Meaning
		}
		if n.entry != nil && n.entry.Unit == figure.Chance {
			s["minimum"], s["maximum"] = 0, 1
		}
	}
	if n.nullable {
		s["nullable"] = true
	}
	return s
}
