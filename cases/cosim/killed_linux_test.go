package cosim_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

// waitForFiles fails unless a folder soon has files, or soon has none.
func waitForFiles(t *testing.T, folder string, want bool) {
	t.Helper()

	var files []os.DirEntry
	for range 3000 {
		files = kit.Must(os.ReadDir(folder))(t)
		hasFiles := len(files) > 0
		if hasFiles == want {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Fatalf("%s has the files %v; want any: %t", folder, files, want)
}

// The test starts itself again, as the program that is killed.
func TestAKilledProgramLeavesNoFiles(t *testing.T) {
	const studyVariable = "SIMFORMATS_TEST_STUDY"
	if file := os.Getenv(studyVariable); file != "" {
		t.Setenv("TMPDIR", kit.Must(filepath.Abs("scratch"))(t))
		study := kit.Must(cases.ReadFile(file, nil))(t)
		opts := &cosim.Options{Cases: []string{"long"}, Folder: "results", Timeout: time.Minute}
		t.Fatal("the case has ended:", slices.Collect(cosim.RunAll(t.Context(), study, opts)))
	}

	// The model starts a process of its own, which must end too.
	model := testfmu.Probe(2).Replace("instances++;",
		`if (name[0] == 'a') system("sleep 30 >/dev/null 2>&1 & echo $! >$STARTED");`)

	// A model that logs finds its output closed, which must not end the worker too early.
	for name, fault := range map[string]int{"a silent model": testfmu.Hang, "one that logs": testfmu.Warn} {
		t.Run(name, func(t *testing.T) {
			study := studyOn(t, model, fmt.Sprintf("long: {spec: {fault: %d, stopTime: 500000}}", fault))
			folder := t.TempDir()
			scratch := filepath.Join(folder, "scratch")
			results := filepath.Join(folder, "results")
			kit.NoError(t, os.Mkdir(scratch, 0o700))
			kit.NoError(t, os.Mkdir(results, 0o700))

			program := exec.CommandContext(t.Context(), kit.Must(os.Executable())(t), "-test.run", t.Name())
			program.Dir = folder
			program.Env = append(os.Environ(), studyVariable+"="+study.File, "TMPDIR="+folder)
			program.Env = append(program.Env, "STARTED="+filepath.Join(folder, "started"))
			kit.NoError(t, program.Start())

			// Once the draft of its results is there, the case is running.
			waitForFiles(t, results, true)
			kit.NoError(t, program.Process.Kill())
			kit.ErrorHas(t, program.Wait(), "killed")

			waitForFiles(t, results, false)
			waitForFiles(t, scratch, false)
			waitForEnd(t, strings.TrimSpace(kit.Text(t, filepath.Join(folder, "started"))))
		})
	}
}
