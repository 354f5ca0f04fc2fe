//go:build unix

package fmu

import (
	"io/fs"
	"os"
	"runtime"
	"syscall"

	"github.com/ebitengine/purego"
)

func openLibrary(name string) (uintptr, error) {
	return purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_LOCAL)
}

// openShared opens a library whose symbols later ones may use without naming it.
func openShared(name string) (uintptr, error) {
	return purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_GLOBAL)
}

func closeLibrary(library uintptr) error { return purego.Dlclose(library) }

// findSymbol returns 0 if the library lacks the symbol.
func findSymbol(library uintptr, name string) uintptr {
	address, _ := purego.Dlsym(library, name)
	return address
}

// openC opens the C library, and the mathematics that many FMUs take for granted.
func openC() (uintptr, error) {
	if runtime.GOOS == "darwin" {
		return openShared("/usr/lib/libSystem.B.dylib")
	}

	// Where the C library is not GNU's, it has the mathematics itself.
	_, _ = openShared("libm.so.6")
	return purego.RTLD_DEFAULT, nil
}

func isPrivate(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Geteuid() && info.Mode().Perm()&0o022 == 0
}

// UnbufferOutput makes C's standard output go out line by line, so that a crash
// loses none of it.
func UnbufferOutput() {
	const lineBuffered = 1

	library, err := cLibrary()
	stdout := findSymbol(library, "stdout")
	if runtime.GOOS == "darwin" {
		stdout = findSymbol(library, "__stdoutp")
	}
	if err != nil || stdout == 0 {
		return
	}
	stream := *(*uintptr)(pointerAt(stdout))
	purego.SyscallN(findSymbol(library, "setvbuf"), stream, 0, lineBuffered, 4096)
}

// FlushOutput writes what C's streams still hold.
func FlushOutput() {
	if library, err := cLibrary(); err == nil {
		purego.SyscallN(findSymbol(library, "fflush"), 0)
	}
}
