package simformats_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
)

const module = "github.com/simformats/simformats"

func TestPackagesImportLittle(t *testing.T) {
	formats := []string{module + "/pvm", module + "/cases", module + "/visimpl"}
	heavy := []string{module + "/cases/cosim", module + "/visimpl/circuit", module + "/internal/fmu"}
	allowed := []string{module, "github.com/go-json-experiment/json", "golang.org/x/text", "golang.org/x/sys"}
	for _, pkg := range append([]string{module, module + "/filekind"}, formats...) {
		list := kit.Must(exec.Command("go", "list", "-deps", "-f",
			"{{with .Module}}{{$.ImportPath}} {{.Path}}{{end}}", pkg).Output())(t)
		for line := range strings.Lines(string(list)) {
			imported, from, _ := strings.Cut(strings.TrimSpace(line), " ")
			if slices.Contains(heavy, imported) {
				t.Errorf("%s imports %s, which loads native code or is not needed for plain files",
					pkg, imported)
			}

			// Package filekind looks into HDF5 files, whose chunks may be compressed.
			if pkg == module+"/filekind" && from == "github.com/klauspost/compress" {
				continue
			}

			isOtherFormat := imported != pkg && slices.Contains(formats, imported)
			isExample := strings.Contains(imported, "/examples")
			if isOtherFormat || isExample || !slices.Contains(allowed, from) {
				t.Errorf("%s imports %s", pkg, imported)
			}
		}
	}
}

func TestExamplesCanBeCopied(t *testing.T) {
	imports := kit.Must(exec.Command("go", "list", "-f", `{{join .Imports "\n"}}`, "./examples/...").Output())(t)
	kit.Contains(t, string(imports), module+"/filekind")
	kit.True(t, !strings.Contains(string(imports), module+"/internal/"), "no import of the library's internal packages")
}
