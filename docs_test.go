package simformats_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
)

func codeBlocks(t *testing.T, page, language string) (blocks []string) {
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(kit.Text(t,
		page),
		-1) {
		blocks = append(blocks, match[1])
	}
	if blocks == nil {
		t.Fatalf("%s has no block of %s", page, language)
	}
	return blocks
}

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
	for _, snippet := range codeBlocks(t, "README.md", "go") {
		program += "\ncheck(func() error {\n" + snippet + "return nil }())"
		want += snippet[strings.LastIndex(snippet, "// ")+len("// "):]
	}
	name := filepath.Join(t.TempDir(), "main.go")
	kit.NoError(t, os.WriteFile(name, []byte(program+"}"), 0o600))
	kit.Equal(t, goCommand(t, "run", name), want)
}

func TestManualCommands(t *testing.T) {
	elsewhere := strings.NewReplacer(" out", " "+filepath.Join(t.TempDir(), "out"))
	for _, page := range []string{
		"README.md", "docs/programs.md", "docs/pvm.md", "docs/cases.md", "docs/cosim.md",
		"docs/visimpl.md", "docs/circuit.md",
	} {
		for line := range strings.Lines(strings.Join(codeBlocks(t, page, "sh"), "")) {
			if line != "go test ./...\n" { // which is running
				goCommand(t, strings.Fields(elsewhere.Replace(line))[1:]...)
			}
		}
	}
}
