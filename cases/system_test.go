package cases_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

func fmu(t *testing.T, description string) *fstest.MapFile {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	kit.Must(io.WriteString(kit.Must(w.Create("modelDescription.xml"))(t), description))(t)
	return &fstest.MapFile{Data: kit.Must(&b, w.Close())(t).Bytes()}
}

func structure(sources ...string) *fstest.MapFile {
	text := "<OspSystemStructure><Simulators>"
	for i, source := range sources {
		text += fmt.Sprintf("<Simulator name='c %d' source='%s'/>", i, source)
	}
	return &fstest.MapFile{Data: []byte(text + "</Simulators></OspSystemStructure>")}
}

func TestSourcesAndVersions(t *testing.T) {
	system := kit.Must(cases.ReadSystemFile("config/system.xml", &cases.Options{FS: fstest.MapFS{
		"config/system.xml": structure("../fmus/OLD.fmu", "proxyfmu://localhost?file=../fmus/new.fmu"),
		"fmus/old.fmu":      fmu(t, strings.Replace(fmi1, "Old", "G\xe5mal", 1)), "fmus/new.fmu": fmu(t, fmi3),
	}}))(t)
	kit.Equal(t, system.Diagnostics, nil)
	old := system.Components[0].Model
	kit.Equal(t, old.Name, "Gåmal")
	kit.Equal(t, fmt.Sprint(old.Variables[0].Causality, " ", old.Variables[0].Variability), "parameter fixed")
	s := &cases.Study{
		System:    system,
		Variables: []cases.Variable{{Alias: "a", Components: []string{"c 1"}, Names: []string{"A"}}},
	}
	kit.Equal(t, s.Bindings(nil)[0].Names, []string{"A[0,0]", "A[0,1]", "A[1,0]", "A[1,1]"})
}

func TestNothingOutsideAnFSIsRead(t *testing.T) {
	outer := t.TempDir()
	secret := filepath.Join(outer, "secret.fmu")
	kit.Must(0, os.WriteFile(secret, fmu(t, fmi3).Data, 0o600))(t)
	kit.Must(0, os.CopyFS(filepath.Join(outer, "in"), fstest.MapFS{"s.xml": structure("../secret.fmu", secret, "file://"+secret, `..\secret.fmu`)}))(t)
	found := func(name string, opts *cases.Options) (n int) {
		for _, c := range kit.Must(cases.ReadSystemFile(name, opts))(t).Components {
			if c.Model != nil {
				n++
			}
		}
		return n
	}
	kit.Equal(t, found(filepath.Join(outer, "in", "s.xml"), nil), 4)
	kit.Equal(t, found("s.xml", &cases.Options{FS: os.DirFS(filepath.Join(outer, "in"))}), 0)
}

func TestSystemErrors(t *testing.T) {
	kit.CheckProblems(t, []kit.Problem{
		{Text: "§" + string(fmu(t, fmi3+strings.Repeat(" ", 1000)).Data), Want: "error limit: Limits.ModelDescriptionBytes"},
		{Text: "§" + string(fmu(t, fmi3).Data[:100]), Want: "error unreadable: truncated"},
		{Text: "<a><a><a><a>§<a>", Want: "error limit: Limits.Depth"},
		{Text: "<OspSystemStructure>\n<Simulators>§", Want: "error truncated: truncated"},
		{Text: "§<svg/>", Want: `error wrong-kind: "svg"`},
		{Text: "§<fmiModelDescription fmiVersion='4.0'/>", Want: "error version: 4.0"},
	}, func(text string) error {
		_, err := cases.ReadSystem(strings.NewReader(text), &cases.Options{Limits: simformats.Limits{
			ModelDescriptionBytes: 1000,
			Depth:                 4,
		}})
		return err
	})
}

func TestCorpusSystems(t *testing.T) {
	for _, pattern := range []string{"systems/*/*.xml", "systems/*/*/*.xml", "systems/js5/*.js5"} {
		for _, name := range kit.Glob(t, kit.Corpus(t), pattern) {
			system := kit.Must(cases.ReadSystemFile(name, nil))(t)
			kit.Must(0, system.Diagnostics.Err())(t)
			kit.Equal(t, len(system.Components) > 0, true)
			for _, c := range system.Components {
				if found := c.Model != nil && len(c.Model.Variables) > 0; found == strings.HasSuffix(name, ".js5") {
					t.Errorf("%s: the model of %s is found: %t", name, c.Name, found)
				}
			}
		}
	}
}
