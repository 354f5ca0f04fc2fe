package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/simformats/simformats/examples/internal/script"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"simulate": main}) }

func TestScripts(t *testing.T) { script.Run(t, "../../testdata") }
