package main

import (
	"testing"

	"github.com/ruinwatch/ruinwatch/internal/command/helptest"
)

func TestEveryCommandHasExamplesThatParse(t *testing.T) { helptest.Check(t, newRoot) }
