package examples_test

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
)

// The programs are built already, so each "go run" of the manual starts one of those.
func TestManualCommands(t *testing.T) {
	for _, page := range []string{
		"README.md", "docs/programs.md", "docs/pvm.md", "docs/cases.md", "docs/cosim.md",
		"docs/visimpl.md", "docs/circuit.md", "docs/sim.md", "docs/cgen.md",
	} {
		// A reader may begin with any page, so each starts without the outputs of the others.
		elsewhere := strings.NewReplacer(" out", " "+filepath.Join(t.TempDir(), "out"))
		for line := range strings.Lines(strings.Join(kit.CodeBlocks(t, page, "sh"), "")) {
			if line == "go test ./...\n" {
				continue // it is running
			}
			command, isProgram := strings.CutPrefix(elsewhere.Replace(line), "go run ./examples/")
			kit.True(t, isProgram, "one of the programs in "+line)

			words := strings.Fields(command)
			cmd := exec.Command(filepath.Join(programs, words[0]), words[1:]...)
			cmd.Dir = kit.Root()
			if output, err := cmd.CombinedOutput(); err != nil {
				t.Errorf("%s: %s: %v\n%s", page, line, err, output)
			}
		}
	}
}
