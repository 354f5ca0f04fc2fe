package fmu

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// pythonVariable names the libpython to use, in place of the one that is found.
const pythonVariable = "SIMFORMATS_LIBPYTHON"

// isPythonFMU reports whether the library is PythonFMU's, which calls libpython
// without naming it. On Windows it does name it, and the loader finds it.
func (p *Package) isPythonFMU() bool {
	return runtime.GOOS != "windows" && p.hasPythonModel()
}

func (p *Package) hasPythonModel() bool {
	return exists(filepath.Join(p.Dir, "resources", "slavemodule.txt"))
}

// askForLibrary prints the places where an interpreter's shared library may be.
const askForLibrary = `import os, sysconfig
get = sysconfig.get_config_var
for folder in get("LIBDIR"), get("PYTHONFRAMEWORKPREFIX"):
    for name in get("INSTSONAME"), get("LDLIBRARY"):
        print(os.path.join(folder or "/", name or ""))`

// findPython returns the library of the python3 on PATH. An embedded interpreter
// takes its modules from that same python3, so no other library would fit.
func findPython(ctx context.Context) (string, error) {
	const need = "the FMU is a PythonFMU, and needs libpython"
	if library := os.Getenv(pythonVariable); library != "" {
		if !exists(library) {
			return "", fmt.Errorf("%s, but %s is %q, which does not exist",
				need, pythonVariable, library)
		}
		return filepath.Abs(library)
	}

	python, err := exec.LookPath("python3")
	if err != nil {
		return "", fmt.Errorf("%s, but no python3 is on PATH; install one, or set %s",
			need, pythonVariable)
	}
	output, err := exec.CommandContext(ctx, python, "-I", "-c", askForLibrary).Output()
	if err != nil {
		return "", fmt.Errorf("%s, but %s does not run: %w", need, python, err)
	}

	// Python names several places where its library may be. A static one cannot be loaded.
	for line := range strings.Lines(string(output)) {
		library := strings.TrimSpace(line)
		info, err := os.Stat(library)
		if err == nil && info.Mode().IsRegular() && filepath.Ext(library) != ".a" {
			return library, nil
		}
	}
	return "", fmt.Errorf("%s, but %s has no shared library; "+
		"install it (libpython3-dev on Debian), or set %s", need, python, pythonVariable)
}
