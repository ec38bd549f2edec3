// Package migrations holds the database schema, which each service applies when it starts.
// A released file never changes: a change of schema is a new file.
package migrations

import "embed"

// Files are the migrations, in goose's format.
//
//go:embed *.sql
var Files embed.FS
