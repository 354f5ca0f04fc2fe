package filekind_test

import (
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/filekind"
	kit "github.com/simformats/simformats/internal/testkit"
)

func ExampleDetect() {
	kind, _, err := filekind.Detect(strings.NewReader("sender time_ms\n7 0.25\n"), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(kind)
	// Output: activity
}

// detect also checks that nothing of a stream is used up.
func detect(t *testing.T, name, text string) (filekind.Kind, error) {
	stream := struct{ io.Reader }{strings.NewReader(text)}
	kind, r, err := filekind.Detect(stream, &filekind.Options{Name: name})
	kit.Positioned(t, err)
	if err == nil && string(kit.Must(io.ReadAll(r))(t)) != text {
		t.Fatal("the reader that Detect returns does not give the whole text")
	}
	return kind, err
}

func TestContentDecides(t *testing.T) {
	for name, want := range map[string]filekind.Kind{
		"pvm/oven.pvm":                 filekind.Model,
		"pvm/degrees.blk":              filekind.Component,
		"pvm/registry.json":            filekind.Registry,
		"cases/ball.cases":             filekind.Cases,
		"cases/moon.js5":               filekind.Results,
		"cases/Ball.fmu":               filekind.System,
		"cases/OspSystemStructure.xml": filekind.System,
		"visimpl/activity.csv":         filekind.Activity,
		"visimpl/network.csv":          filekind.Network,
		"visimpl/subsets.json":         filekind.Subsets,
		"visimpl/groups.json":          filekind.Groups,
		"visimpl/cameras.json":         filekind.Cameras,
	} {
		t.Run(name, func(t *testing.T) {
			text := kit.Text(t, kit.Sample(name))
			for _, misleading := range []string{"", "x.pvm", "network.csv"} {
				kit.Equal(t, kit.Must(detect(t, misleading, text))(t), want)
			}
		})
	}
}

func TestUnusualFiles(t *testing.T) {
	longNote := `{"note": "` + strings.Repeat("x", 1<<20) + `", "groups": []}`

	for name, c := range map[string]struct {
		file, text string
		want       filekind.Kind
	}{
		"empty, with a name in capitals": {"A.PVM", "", filekind.Model},
		"broken, with a telling name":    {"a.Cases", "{", filekind.Cases},
		"truncated":                      {"", `{"graph": {"nodes": [`, filekind.Model},
		"the telling member comes late":  {"", longNote, filekind.Groups},
		"a study with a member of a model": {
			"", "# study\n{graph: {}, header: {variables: {}}}", filekind.Cases,
		},
		"only a header":                    {"", "gid,x,y,z\n", filekind.Network},
		"only a header, with a name":       {"network.csv", "gid,x,y,z\n", filekind.Network},
		"five columns named as a network":  {"network.csv", "1,2,3,4,5\n", filekind.Network},
		"three columns named as spikes":    {"spikes.csv", "1,0,5\n2,1,25\n", filekind.Activity},
		"a header outweighs the name":      {"spikes.csv", "x,y,z\n2,1,25\n", filekind.Network},
		"three columns with another name":  {"cells.csv", "1,0,5\n2,1,25\n", filekind.Network},
		"positions and a time":             {"network.csv", "id,x,y,z,time\n1,1,2,3,4\n", filekind.Network},
		"an empty object":                  {"a.json", "{}", ""},
		"an empty object named as a table": {"network.csv", "{}", ""},
		"a model that mentions an FMU's file": {
			"", `{"graph": {}, "note": "modelDescription.xml"}`, filekind.Model,
		},
		"prose": {"a.txt", "hello", ""},
	} {
		t.Run(name, func(t *testing.T) {
			got, _ := detect(t, c.file, c.text)
			kit.Equal(t, got, c.want)
		})
	}
}

func TestLargeFileOfNoKindIsRefused(t *testing.T) {
	text := `{"note": "` + strings.Repeat("x", 1<<20)
	opts := &filekind.Options{Limits: simformats.Limits{DocumentBytes: 1 << 19}}

	_, _, err := filekind.Detect(strings.NewReader(text), opts)
	kit.ErrorHas(t, err, "Limits.DocumentBytes")
}

func FuzzDetect(f *testing.F) {
	kit.Seed(f, "visimpl/*.json", "cases/*.xml")
	f.Add("/* */ # \n1;2,5\n")
	f.Add("\xff\xfe{\x00}\x00")
	f.Fuzz(func(t *testing.T, text string) {
		kind, err := detect(t, "", text)
		kit.Equal(t, kind == "", err != nil)
	})
}

func TestAnOpenFileIsKnownByItsOwnName(t *testing.T) {
	name := filepath.Join(t.TempDir(), "network", "a.csv")
	kit.WriteFile(t, name, "1,2,3,4,5\n")
	f := kit.Must(os.Open(name))(t)
	defer f.Close()

	kind, _, err := filekind.Detect(f, nil)
	kit.NoError(t, err)
	kit.Equal(t, kind, filekind.Activity)
}

func TestAFileIsReadNoFurtherThanItsKindNeeds(t *testing.T) {
	rows := strings.NewReader(strings.Repeat("1,0.5\n", 100_000))
	kind, _, err := filekind.Detect(rows, &filekind.Options{Limits: simformats.Limits{DocumentBytes: 1000}})
	kit.NoError(t, err)
	kit.Equal(t, kind, filekind.Activity)
}

func TestALargeHDF5StreamIsHandedBackWhole(t *testing.T) {
	text := kit.Text(t, kit.Sample("circuit/nodes.h5")) + strings.Repeat("\x00", 1<<20)
	kit.Equal(t, kit.Must(detect(t, "", text))(t), filekind.Network)
}
