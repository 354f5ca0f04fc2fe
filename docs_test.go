package simformats_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
)

func goCommand(t *testing.T, args ...string) string {
	t.Helper()
	output, err := exec.Command("go", args...).CombinedOutput()
	if err != nil {
		t.Fatalf("go %v: %v\n%s", args, err, output)
	}
	return string(output)
}

// Each snippet's last comment has what it prints.
func TestSnippets(t *testing.T) {
	if _, err := exec.LookPath("cc"); err != nil {
		t.Skip("there is no C compiler for the FMU")
	}
	program := fmt.Sprintf(`package main
		import ("context"; "fmt"; "%s/pvm"; "%[1]s/pvm/sim"; "%[1]s/cases"; "%[1]s/cases/cosim"; "%[1]s/visimpl")
		func check(err error) { if err != nil { panic(err) } }
		func main() { ctx := context.Background()`, module)
	want := ""
	for _, snippet := range append(kit.CodeBlocks(t, "README.md", "go"), kit.CodeBlocks(t, "docs/sim.md", "go")...) {
		program += "\ncheck(func() error {\n" + snippet + "return nil }())"
		printed, _, _ := strings.Cut(snippet[strings.LastIndex(snippet, "// ")+len("// "):], "\n")
		want += printed + "\n"
	}
	name := filepath.Join(t.TempDir(), "main.go")
	kit.NoError(t, os.WriteFile(name, []byte(program+"}"), 0o600))
	kit.Equal(t, goCommand(t, "run", name), want)
}

func TestTheManualShowsItsFilesAsTheyAre(t *testing.T) {
	kit.Equal(t, kit.CodeBlocks(t, "docs/sim.md", "json")[0], kit.Text(t, kit.Sample("pvm/tank.pvm")))
	kit.Equal(t, kit.CodeBlocks(t, "docs/cases.md", "js")[0], kit.Text(t, kit.Sample("heating/room.cases")))
	kit.Equal(t, kit.CodeBlocks(t, "docs/visimpl.md", "tsv")[0], kit.Text(t, kit.Sample("visimpl/recorder.dat")))
}
