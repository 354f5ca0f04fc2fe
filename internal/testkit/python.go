package testkit

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Python runs a script with a Python that has the modules, and returns what it prints.
// Without one it skips the test, unless SIMFORMATS_PYTHON names the one to use.
func Python(t testing.TB, modules, script, input string, args ...string) string {
	t.Helper()
	cmd := exec.Command(findPython(t, modules), append([]string{"-W", "ignore", "-c", script}, args...)...)
	cmd.Stdin = strings.NewReader(input)

	var problems strings.Builder
	cmd.Stderr = &problems
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("Python failed: %v\n%s", err, problems.String())
	}
	return string(output)
}

func findPython(t testing.TB, modules string) string {
	if named := os.Getenv("SIMFORMATS_PYTHON"); named != "" {
		return named
	}

	// A system's modules belong to its own Python, which need not be first on PATH.
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import "+modules).Run() == nil {
			return python
		}
	}
	t.Skip("there is no Python with " + modules)
	return ""
}
