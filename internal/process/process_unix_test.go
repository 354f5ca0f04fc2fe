//go:build unix

package process_test

import (
	"bufio"
	"context"
	"io"
	"os"
	"os/exec"
	"testing"

	"github.com/simformats/simformats/internal/process"
	kit "github.com/simformats/simformats/internal/testkit"
)

func TestCancellingEndsTheWholeGroup(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cmd := exec.CommandContext(ctx, "sh", "-c", "(echo started; sleep 20; echo survived) & wait")
	process.Isolate(cmd)
	output := bufio.NewReader(kit.Must(cmd.StdoutPipe())(t))
	kit.NoError(t, cmd.Start())
	kit.Must(output.ReadString('\n'))(t)

	// The output ends only once the inner shell has.
	cancel()
	kit.Equal(t, string(kit.Must(io.ReadAll(output))(t)), "")
	kit.ErrorHas(t, cmd.Wait(), "killed")
}

func TestAGroupThatHasEndedIsDone(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), "sh", "-c", "exit 0")
	process.Isolate(cmd)
	kit.NoError(t, cmd.Run())
	kit.ErrorIs(t, process.KillGroup(cmd.Process), os.ErrProcessDone)
}
