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
	archive := zip.NewWriter(&b)
	file := kit.Must(archive.Create("modelDescription.xml"))(t)
	kit.Must(io.WriteString(file, description))(t)
	kit.NoError(t, archive.Close())

	return &fstest.MapFile{Data: b.Bytes()}
}

func structure(sources ...string) *fstest.MapFile {
	text := "<OspSystemStructure><Simulators>"
	for i, source := range sources {
		text += fmt.Sprintf("<Simulator name='c %d' source='%s'/>", i, source)
	}
	return &fstest.MapFile{Data: []byte(text + "</Simulators></OspSystemStructure>")}
}

func TestSourcesAndVersions(t *testing.T) {
	files := fstest.MapFS{
		"config/system.xml": structure("../fmus/OLD.fmu", "proxyfmu://localhost?file=../fmus/new.fmu"),
		"fmus/old.fmu":      fmu(t, strings.Replace(fmi1, "Old", "G\xe5mal", 1)),
		"fmus/new.fmu":      fmu(t, fmi3),
	}
	system := kit.Must(cases.ReadSystemFile("config/system.xml", &cases.Options{FS: files}))(t)
	kit.Equal(t, system.Diagnostics, nil)

	// FMI 1 is in Latin-1 here, and has "parameter" as a variability.
	old := system.Components[0].Model
	kit.Equal(t, old.Name, "Gåmal")
	kit.Equal(t, old.Variables[0].Causality, cases.Parameter)
	kit.Equal(t, old.Variables[0].Variability, cases.Fixed)

	// An array of FMI 3 is bound element by element.
	s := &cases.Study{
		System:    system,
		Variables: []cases.Variable{{Alias: "a", Components: []string{"c 1"}, Names: []string{"A"}}},
	}
	kit.Equal(t, s.Bindings(nil)[0].Names, []string{"A[0,0]", "A[0,1]", "A[1,0]", "A[1,1]"})
}

func TestNothingOutsideAnFSIsRead(t *testing.T) {
	outer := t.TempDir()
	inner := filepath.Join(outer, "in")
	secret := filepath.Join(outer, "secret.fmu")
	system := structure("../secret.fmu", secret, "file://"+secret, `..\secret.fmu`)
	kit.WriteFile(t, secret, string(fmu(t, fmi3).Data))
	kit.WriteFile(t, filepath.Join(inner, "s.xml"), string(system.Data))

	modelsFound := func(name string, opts *cases.Options) (n int) {
		for _, c := range kit.Must(cases.ReadSystemFile(name, opts))(t).Components {
			if c.Model != nil {
				n++
			}
		}
		return n
	}
	kit.Equal(t, modelsFound(filepath.Join(inner, "s.xml"), nil), 4)
	kit.Equal(t, modelsFound("s.xml", &cases.Options{FS: os.DirFS(inner)}), 0)
}

func TestSystemErrors(t *testing.T) {
	kit.CheckProblems(t, []kit.Problem{
		{
			Text: "§" + string(fmu(t, fmi3+strings.Repeat(" ", 1000)).Data),
			Want: "error limit: Limits.ModelDescriptionBytes",
		},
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
			kit.NoError(t, system.Diagnostics.Err())
			if len(system.Components) == 0 {
				t.Errorf("%s has no components", name)
			}

			// The corpus has no models for the systems in JSON5.
			want := !strings.HasSuffix(name, ".js5")
			for _, c := range system.Components {
				found := c.Model != nil && len(c.Model.Variables) > 0
				if found != want {
					t.Errorf("%s: the model of %s is found: %t, want %t", name, c.Name, found, want)
				}
			}
		}
	}
}
