package fmu

import (
	"cmp"
	"context"
	"debug/elf"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
)

// platform returns the name that FMI 3 has for this platform.
func platform() string {
	architectures := map[string]string{
		"amd64": "x86_64",
		"386":   "x86",
		"arm64": "aarch64",
		"arm":   "aarch32",
	}
	return cmp.Or(architectures[runtime.GOARCH], runtime.GOARCH) + "-" + runtime.GOOS
}

// oldPlatform returns the name that FMI 1 and 2 have for it, which does not tell
// processors apart.
func oldPlatform() string {
	system := strings.Replace(runtime.GOOS, "windows", "win", 1)
	return system + strconv.Itoa(strconv.IntSize)
}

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
	for _, folder := range []string{platform(), oldPlatform()} {
		library := filepath.Join(p.Dir, "binaries", folder, name)
		if exists(library) && fitsProcessor(library) {
			return library, nil
		}
	}

	lacking := fmt.Sprintf("the FMU has no %s for %s; %s", name, platform(), p.describeBinaries())
	build, err := p.readBuild(opts.Limits)
	if err != nil {
		return "", err
	}
	if len(build.Files) == 0 {
		return "", fmt.Errorf("%s, and it has no C sources to compile", lacking)
	}

	library, err := p.compile(ctx, build, opts.CacheDir)
	if err != nil {
		return "", fmt.Errorf("%s, and its sources cannot be compiled: %w", lacking, err)
	}
	return library, nil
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
