package fmu

// This file decides whether an FMU may be loaded into this process. It may if no
// name that it needs for itself belongs to other code here.

import (
	"context"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
)

// owners has, for each name in this process, the FMU's library that has claimed it.
// Unloading ends no such claim, since the loader may keep a library for good.
var owners = struct {
	sync.Mutex
	byName map[string]string
}{byName: map[string]string{}}

// theSystem owns the libraries that no FMU has brought, which all may share.
const theSystem = "the system"

// claims returns the owner that the package needs for each name.
func (p *Package) claims() map[string]string {
	claims := map[string]string{}
	for _, name := range p.Linkage.Own {
		claims["the library "+name] = p.Library
	}
	for _, name := range p.Linkage.Borrowed {
		claims["the library "+name] = theSystem
	}
	for _, name := range p.Linkage.Symbols {
		claims["the variable "+name] = p.Library
	}

	// An interpreter has one module of each name, whichever FMU has brought it.
	if p.hasPythonModel() {
		claims["the Python interpreter"] = p.Library
	}
	return claims
}

// onlyInstance is the claim of a model that allows one instance in a process.
func (p *Package) onlyInstance() string {
	return p.Description.CoSimulation.Identifier + " " + p.Description.Token
}

// claim takes the names that the package needs, or says why it needs another process.
func (p *Package) claim() (reason string) {
	owners.Lock()
	defer owners.Unlock()

	isAlone := p.Description.CoSimulation.OncePerProcess
	if isAlone && owners.byName[p.onlyInstance()] != "" {
		return "the FMU can be instantiated only once in a process"
	}
	if p.Linkage.NeedsSearchPath && searchFolder == "" {
		return "the FMU's libraries must be on the search path"
	}

	claims := p.claims()
	for _, name := range slices.Sorted(maps.Keys(claims)) {
		if owner, isTaken := owners.byName[name]; isTaken && owner != claims[name] {
			return "the FMU cannot share " + name + " with another"
		}
	}

	maps.Copy(owners.byName, claims)
	if isAlone {
		owners.byName[p.onlyInstance()] = p.Library
	}
	return ""
}

// release makes room for another instance of a model that allows only one.
func (p *Package) release() {
	owners.Lock()
	defer owners.Unlock()
	delete(owners.byName, p.onlyInstance())
}

// searchVariable tells a new process of the folder that is first in its search path.
// The loader reads that path only at the start, but looks into the folder each time.
const searchVariable = "SIMFORMATS_FMU_LIBRARIES"

// searchFolder is empty unless this process was started by [SelfCommand].
var searchFolder = takeVariable(searchVariable)

// takeVariable also removes the variable, which is not for a program that a model starts.
func takeVariable(name string) string {
	value := os.Getenv(name)
	_ = os.Unsetenv(name) // it fails only for a malformed name
	return value
}

// SelfCommand returns a command that starts this program again, with the environment variable
// role set. The new process finds an FMU's libraries in a folder that SelfCommand makes in dir.
func SelfCommand(role, dir string) (*exec.Cmd, error) {
	executable, err := os.Executable()
	if err != nil {
		return nil, err
	}
	libraries, err := os.MkdirTemp(dir, "libraries")
	if err != nil {
		return nil, err
	}

	// The folders that the parent had for this are of no use to its child.
	path := libraries
	for _, inherited := range filepath.SplitList(os.Getenv("LD_LIBRARY_PATH")) {
		if inherited != searchFolder {
			path += string(filepath.ListSeparator) + inherited
		}
	}

	// Only a command with a context can be given to process.Isolate.
	cmd := exec.CommandContext(context.Background(), executable)
	cmd.Env = append(os.Environ(),
		role+"=1", "GOTRACEBACK=none", searchVariable+"="+libraries, "LD_LIBRARY_PATH="+path)
	return cmd, nil
}
