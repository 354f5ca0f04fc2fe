package fmu

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
)

func TestALibraryIsToldByItsContent(t *testing.T) {
	if _, err := exec.LookPath("cc"); err != nil || runtime.GOOS != "linux" {
		t.Skip("the test needs a C compiler for Linux")
	}
	dir := t.TempDir()
	source := filepath.Join(dir, "helper.c")
	kit.WriteFile(t, source, "int main(void) { return 0; }")
	kit.NoError(t, exec.Command("cc", "-shared", "-fPIC", "-o", filepath.Join(dir, "helper"), source).Run())
	kit.NoError(t, exec.Command("cc", "-o", filepath.Join(dir, "program"), source).Run())

	p := &Package{Dir: dir, Library: filepath.Join(dir, "model.so")}
	kit.Equal(t, kit.Must(p.readLinkage())(t).Own, []string{"helper"})
}
