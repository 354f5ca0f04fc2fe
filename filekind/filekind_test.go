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
	kind, r, err := filekind.Detect(struct{ io.Reader }{strings.NewReader(text)}, &filekind.Options{Name: name})
	if kit.Positioned(t, err); err == nil {
		kit.Equal(t, string(kit.Must(io.ReadAll(r))(t)) == text, true)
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
		for _, misleading := range []string{"", "x.pvm", "network.csv"} {
			kit.Equal(t, kit.Must(detect(t, misleading, kit.Text(t, kit.Sample(name))))(t), want)
		}
	}
}

func TestUnusualFiles(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       filekind.Kind
	}{
		{"A.PVM", "", filekind.Model},
		{"a.Cases", "{", filekind.Cases},
		{"", `{"graph": {"nodes": [`, filekind.Model},
		{"", `{"note": "` + strings.Repeat("x", 1<<20) + `", "groups": []}`, filekind.Groups},
		{"", "# study\n{graph: {}, header: {variables: {}}}", filekind.Cases},
		{"", "gid,x,y,z\n", filekind.Network},
		{"network.csv", "gid,x,y,z\n", filekind.Network},
		{"network.csv", "1,2,3,4,5\n", filekind.Network},
		{"spikes.csv", "1,0,5\n2,1,25\n", filekind.Activity},
		{"spikes.csv", "x,y,z\n2,1,25\n", filekind.Network},
		{"cells.csv", "1,0,5\n2,1,25\n", filekind.Network},
		{"network.csv", "id,x,y,z,time\n1,1,2,3,4\n", filekind.Network},
		{"a.json", "{}", ""},
		{"network.csv", "{}", ""},
		{"", `{"graph": {}, "note": "modelDescription.xml"}`, filekind.Model},
		{"a.txt", "hello", ""},
	} {
		got, _ := detect(t, c.name, c.text)
		kit.Equal(t, got, c.want)
	}
}

func TestLargeFileOfNoKindIsRefused(t *testing.T) {
	text := `{"note": "` + strings.Repeat("x", 1<<20)
	_, _, err := filekind.Detect(strings.NewReader(text), &filekind.Options{Limits: simformats.Limits{DocumentBytes: 1 << 19}})
	kit.Equal(t, strings.Contains(fmt.Sprint(err), "Limits.DocumentBytes"), true)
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
