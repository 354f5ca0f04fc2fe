package cosim_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

// isAlive does not count a process that has ended, and that no one has collected yet.
func isAlive(pid string) bool {
	status, err := os.ReadFile("/proc/" + pid + "/status")
	return err == nil && !strings.Contains(string(status), "State:\tZ")
}

func waitForEnd(t *testing.T, pid string) {
	t.Helper()
	for range 1000 {
		if !isAlive(pid) {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Fatalf("the process %s is still there, want it ended", pid)
}

// forkAndExit runs a model that starts a process, and then ends its own. The new process
// runs some C code, and sleeps with the output open. forkAndExit returns that one's ID.
func forkAndExit(t *testing.T, code string) (pid string) {
	t.Helper()
	model := testfmu.Probe(2).Replace("instances++;", `
		int ready[2];
		pipe(ready);
		if (fork() == 0) {
			`+code+`
			dprintf(1, "%d\n", getpid());
			write(ready[1], "!", 1);
			sleep(30);
			_exit(0);
		}
		read(ready[0], m->text, 1);
		_exit(0);`)

	outcome := runAll(t, t.Context(), studyOn(t, model, ""), nil)[0]
	kit.ErrorHas(t, outcome.Err, "ended the process")
	return outcome.Log[0]
}

func TestWhatAModelStartedEndsWithIt(t *testing.T) {
	waitForEnd(t, forkAndExit(t, ""))
}

func TestAProcessThatLeavesTheGroupHoldsUpNoOutcome(t *testing.T) {
	pid := forkAndExit(t, "setsid();")
	if !isAlive(pid) {
		t.Fatal("the outcome came only once the model's own process had ended")
	}
	kit.NoError(t, syscall.Kill(kit.Must(strconv.Atoi(pid))(t), syscall.SIGKILL))
}

func TestAChildLeavesNothingBehindAfterItsCase(t *testing.T) {
	// The collector would close a file that was forgotten.
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	openFiles := func() int { return len(kit.Must(os.ReadDir("/proc/self/fd"))(t)) }

	study := studyOn(t, testfmu.Probe(2), "")
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	before := openFiles()

	for outcome := range cosim.RunAll(t.Context(), study, &cosim.Options{Folder: t.TempDir()}) {
		kit.NoError(t, outcome.Err)
		kit.Equal(t, kit.Must(filepath.Glob(filepath.Join(scratch, "*", "child*")))(t), nil)
	}
	if after := openFiles(); after > before {
		t.Errorf("%d files are open, want the %d from before", after, before)
	}
}

func TestAChildThatCannotAnswerSaysWhy(t *testing.T) {
	// A folder has taken the name of the answer's file.
	model := testfmu.Probe(2).Replace("instances++;", `system("mkdir -p $TMPDIR/answer/taken");`)
	opts := &cosim.Options{Timeout: 30 * time.Second}

	outcome := runAll(t, t.Context(), studyOn(t, model, ""), opts)[0]
	kit.ErrorHas(t, outcome.Err, "the case ended the process: exit status 1")
	kit.Contains(t, strings.Join(outcome.Log, "\n"), "cosim worker:", "is a directory")
}

func TestAWorkerWithoutInputEndsBeforeMain(t *testing.T) {
	worker := exec.CommandContext(t.Context(), kit.Must(os.Executable())(t), "-test.run=^$")
	worker.Env = append(os.Environ(), "SIMFORMATS_COSIM_WORKER=1")

	output, err := worker.CombinedOutput()
	kit.ErrorHas(t, err, "exit status 1")
	kit.Equal(t, string(output), "cosim worker: EOF\n")
}
