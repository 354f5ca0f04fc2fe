// Package examples_test runs the programs as a user does.
package examples_test

import (
	"errors"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/simformats/simformats/examples/internal/script"
	kit "github.com/simformats/simformats/internal/testkit"
)

var programs string // the folder that they are built in

func TestMain(m *testing.M) {
	var err error
	programs, err = os.MkdirTemp("", "examples")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(programs) }()

	// Without debugging information, the programs link in half the time.
	build := exec.Command("go", "build", "-ldflags=-w", "-o", programs+string(filepath.Separator), "./...")
	output, err := build.CombinedOutput()
	if err != nil {
		log.Panicf("%v: %s", err, output)
	}

	// The scripts find the programs on the path.
	if err := os.Setenv("PATH", programs+string(filepath.ListSeparator)+os.Getenv("PATH")); err != nil {
		log.Panic(err)
	}
	m.Run()
}

// run returns a program's standard output and its exit status.
func run(t *testing.T, program string, args ...string) (output string, status int) {
	t.Helper()
	text, err := exec.Command(filepath.Join(programs, program), args...).Output()
	return string(text), exitStatus(t, err)
}

func exitStatus(t kit.Failer, err error) int {
	if failed, ok := errors.AsType[*exec.ExitError](err); ok {
		return failed.ExitCode()
	}
	kit.NoError(t, err)
	return 0
}

func TestScripts(t *testing.T) {
	// Looking at the sources makes go test run these again when one changes.
	kit.NoError(t, filepath.WalkDir(kit.Root(), func(name string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(name, ".go") {
			_, err = os.Stat(name)
		}
		return err
	}))
	script.Run(t, kit.Sample(""))
}
