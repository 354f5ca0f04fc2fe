package folder_test

import (
	"testing"
	"testing/fstest"

	"github.com/simformats/simformats/internal/folder"
	kit "github.com/simformats/simformats/internal/testkit"
)

func TestFind(t *testing.T) {
	files := fstest.MapFS{"study/models/Big Tank.fmu": {}, "study/pump.fmu": {}, "common/valve.fmu": {}}
	for reference, want := range map[string]string{
		"pump.fmu":                           "study/pump.fmu",
		"./pump.fmu":                         "study/pump.fmu",
		`models\Big Tank.fmu`:                "study/models/Big Tank.fmu",
		"MODELS/big tank.FMU":                "study/models/Big Tank.fmu",
		"../common/valve.fmu":                "common/valve.fmu",
		"proxyfmu://localhost?file=pump.fmu": "study/pump.fmu",
		"../../common/valve.fmu":             "",
		"models":                             "",
		"absent.fmu":                         "",
	} {
		t.Run(reference, func(t *testing.T) {
			tree := &folder.Tree{FS: files}
			kit.Equal(t, tree.Find("study/system.xml", reference), want)
		})
	}
}
