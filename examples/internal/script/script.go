// Package script runs the tests of the programs, which are written as scripts.
package script

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// Run runs the scripts in the folder testdata. Each starts in a copy of the folder samples, and
// can say "status 2 program args...".
func Run(t *testing.T, samples string) {
	testscript.Run(t, testscript.Params{
		Dir:   "testdata",
		Setup: func(env *testscript.Env) error { return os.CopyFS(env.WorkDir, os.DirFS(samples)) },
		Cmds:  map[string]func(*testscript.TestScript, bool, []string){"status": checkStatus},
	})
}

func checkStatus(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if failed, hasStatus := errors.AsType[*exec.ExitError](err); hasStatus {
		status = failed.ExitCode()
	} else {
		ts.Check(err)
	}

	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("the exit status is %d, want %s", status, args[0])
	}
}
