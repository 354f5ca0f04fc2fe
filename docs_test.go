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

// Each snippet ends in a comment with what it prints.
func TestReadmeSnippets(t *testing.T) {
	program := fmt.Sprintf(`package main
		import ("context"; "fmt"; "%s/pvm"; "%[1]s/cases"; "%[1]s/visimpl")
		func check(err error) { if err != nil { panic(err) } }
		func main() { ctx := context.Background()`, module)
	want := ""
	for _, snippet := range kit.CodeBlocks(t, "README.md", "go") {
		program += "\ncheck(func() error {\n" + snippet + "return nil }())"
		want += snippet[strings.LastIndex(snippet, "// ")+len("// "):]
	}
	name := filepath.Join(t.TempDir(), "main.go")
	kit.NoError(t, os.WriteFile(name, []byte(program+"}"), 0o600))
	kit.Equal(t, goCommand(t, "run", name), want)
}
