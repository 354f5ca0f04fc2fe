package fmu

import (
	"context"
	"debug/elf"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/folder"
)

func libraryExtension() string {
	switch runtime.GOOS {
	case "windows":
		return ".dll"
	case "darwin":
		return ".dylib"
	}
	return ".so"
}

// findLibrary returns the FMU's binary for this platform, or else compiles one.
func (p *Package) findLibrary(ctx context.Context, opts Options) (string, error) {
	name := p.Description.CoSimulation.Identifier + libraryExtension()
	for _, platform := range []string{fmi.Platform(), fmi.OldPlatform()} {
		library := filepath.Join(p.Dir, "binaries", platform, name)
		if exists(library) && fitsProcessor(library) {
			return library, nil
		}
	}

	lacking := fmt.Sprintf("the FMU has no %s for %s; %s",
		name, fmi.Platform(), p.describeBinaries())
	build, err := p.readBuild(opts.Limits)
	if err != nil {
		return "", err
	}
	if len(build.Files) == 0 {
		return "", fmt.Errorf("%s, and it has no C sources to compile", lacking)
	}

	compiled, err := p.compile(ctx, build, opts.CacheDir)
	if err != nil {
		return "", fmt.Errorf("%s, and its sources cannot be compiled: %w", lacking, err)
	}

	// Two FMUs that loaded one file of the cache would share its global variables.
	library := filepath.Join(p.Dir, "binaries", fmi.Platform(), name)
	if err := os.MkdirAll(filepath.Dir(library), 0o700); err != nil {
		return "", err
	}
	return library, folder.CopyFile(library, compiled)
}

// fitsProcessor is false for an x86 library of Linux on an ARM machine, and the
// other way round. Both are "linux64".
func fitsProcessor(library string) bool {
	f, err := elf.Open(library)
	if err != nil {
		return true // loading it says what is wrong
	}
	defer func() { _ = f.Close() }()

	machines := map[string]elf.Machine{"amd64": elf.EM_X86_64, "arm64": elf.EM_AARCH64}
	machine, known := machines[runtime.GOARCH]
	return !known || f.Machine == machine
}

func (p *Package) describeBinaries() string {
	// A folder that cannot be listed has no platforms.
	entries, _ := os.ReadDir(filepath.Join(p.Dir, "binaries"))
	if len(entries) == 0 {
		return "it has no binaries at all"
	}

	var platforms []string
	for _, entry := range entries {
		platforms = append(platforms, entry.Name())
	}
	return "it has binaries for " + strings.Join(platforms, ", ")
}

func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}
