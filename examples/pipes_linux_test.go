package examples_test

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

// runHeating returns a command that runs the heating study, with a temporary folder of its own.
func runHeating(t *testing.T, study string) (cmd *exec.Cmd, scratch string) {
	testfmu.NeedCompiler(t)
	scratch = t.TempDir()

	cmd = exec.CommandContext(t.Context(), filepath.Join(programs, "runcases"), "-j", "1", "-o", t.TempDir(), study)
	cmd.Env = append(os.Environ(), "TMPDIR="+scratch, "XDG_CACHE_HOME="+t.TempDir())
	return cmd, scratch
}

// A worker that dies before it has read its job makes the system send SIGPIPE.
func TestAWorkersBrokenPipeDoesNotEndTheRun(t *testing.T) {
	folder := t.TempDir()
	kit.NoError(t, os.CopyFS(folder, os.DirFS(kit.Sample("heating"))))

	// This case is still running when the signal comes.
	study := filepath.Join(folder, "heating.cases")
	text := strings.TrimSuffix(strings.TrimSpace(kit.Text(t, study)), "}")
	kit.WriteFile(t, study, text+"long: {spec: {stopTime: 50000}}}")

	cmd, _ := runHeating(t, study)
	lines := bufio.NewScanner(kit.Must(cmd.StdoutPipe())(t))
	kit.NoError(t, cmd.Start())
	lines.Scan()
	kit.NoError(t, cmd.Process.Signal(syscall.SIGPIPE))

	rest := ""
	for lines.Scan() {
		rest += lines.Text() + "\n"
	}
	kit.NoError(t, cmd.Wait())
	kit.Contains(t, rest, "long: 50001 samples")
}

func TestARunEndsCleanlyWhenItsReaderIsGone(t *testing.T) {
	reader, writer, err := os.Pipe()
	kit.NoError(t, err)
	defer writer.Close()
	kit.NoError(t, reader.Close())

	var complaints strings.Builder
	cmd, scratch := runHeating(t, kit.Sample("heating/heating.cases"))
	cmd.Stdout = writer
	cmd.Stderr = &complaints

	kit.Equal(t, exitStatus(t, cmd.Run()), 1)
	kit.Contains(t, complaints.String(), "broken pipe")
	kit.Equal(t, len(kit.Must(os.ReadDir(scratch))(t)), 0)
}
