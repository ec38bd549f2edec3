// Generate writes the dashboard's generated files into the folder that it is given.
package main

import (
	"log"
	"os"
	"path/filepath"

	"github.com/ruinwatch/ruinwatch/internal/web/shape"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("name the dashboard's folder")
	}
	for path, text := range shape.Dashboard() {
		if err := os.WriteFile(filepath.Join(os.Args[1], path), []byte(text), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
