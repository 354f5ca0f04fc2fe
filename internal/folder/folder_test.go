package folder_test

import (
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/simformats/simformats/internal/folder"
	kit "github.com/simformats/simformats/internal/testkit"
)

func TestFind(t *testing.T) {
	files := fstest.MapFS{"study/models/Big Tank.fmu": {}, "study/pump.fmu": {}, "common/valve.fmu": {}}
	files["C:/pump.fmu"] = new(fstest.MapFile) // an absolute path never leads into an FS
	for reference, want := range map[string]string{
		"pump.fmu":                           "study/pump.fmu",
		"./pump.fmu":                         "study/pump.fmu",
		`models\Big Tank.fmu`:                "study/models/Big Tank.fmu",
		"MODELS/big tank.FMU":                "study/models/Big Tank.fmu",
		"../common/valve.fmu":                "common/valve.fmu",
		"proxyfmu://localhost?file=pump.fmu": "study/pump.fmu",
		"../../common/valve.fmu":             "",
		"models":                             "",
		"absent/pump.fmu":                    "",
		"C:/pump.fmu":                        "",
		"absent.fmu":                         "",
	} {
		t.Run(reference, func(t *testing.T) {
			tree := &folder.Tree{FS: files}
			kit.Equal(t, tree.Find("study/system.xml", reference), want)
		})
	}
}
func TestFindByURL(t *testing.T) {
	name := filepath.Join(t.TempDir(), "big tank.fmu")
	kit.WriteFile(t, name, "")

	for prefix, want := range map[string]string{
		"file://":                               name,
		"file://localhost":                      name,
		"proxyfmu://host?file=file://":          name,
		"proxyfmu://host?file=file://localhost": name,
		"file://elsewhere":                      "",
		"https://localhost":                     "",
	} {
		t.Run(prefix, func(t *testing.T) {
			reference := prefix + strings.ReplaceAll(filepath.ToSlash(name), " ", "%20")
			kit.Equal(t, new(folder.Tree).Find("system.xml", reference), want)
		})
	}
}

func TestFindOnTheDiskIgnoresCaseAndOtherHosts(t *testing.T) {
	dir := t.TempDir()
	name := filepath.Join(dir, "Models", "Pump.fmu")
	kit.WriteFile(t, name, "")
	from := filepath.Join(dir, "system.xml")

	kit.Equal(t, new(folder.Tree).Find(from, "models/PUMP.fmu"), name)
	kit.Equal(t, new(folder.Tree).Find(from, "proxyfmu://host?file=Models/Pump.fmu&port=1"), name)
	kit.Equal(t, new(folder.Tree).Find(from, "/"+filepath.ToSlash(name)), "")
}
