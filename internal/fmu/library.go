package fmu

import (
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"unsafe"

	"github.com/simformats/simformats/internal/fmi"
)

var cLibrary = sync.OnceValues(openC)

// exclusive has the files of the loaded libraries that allow only one instance.
var exclusive sync.Map

// A library is an FMU's code, loaded for one instance.
type library struct {
	*Package
	handle  uintptr
	file    string
	version int
}

func (p *Package) load() (*library, error) {
	if _, err := cLibrary(); err != nil {
		return nil, fmt.Errorf("the C library cannot be loaded: %w", err)
	}
	if p.Python != "" {
		if _, err := openShared(p.Python); err != nil {
			return nil, fmt.Errorf("the FMU is a PythonFMU, and its libpython cannot be loaded: %w",
				err)
		}
	}

	l := &library{Package: p, version: fmi.Major(p.Description.Version)}
	err := l.chooseFile()
	if err == nil {
		l.handle, err = openLibrary(l.file)
	}
	if err != nil {
		exclusive.Delete(l.file)
		return nil, fmt.Errorf("the FMU's library cannot be loaded: %w", err)
	}
	return l, nil
}

// chooseFile makes a copy of a library that keeps its state in global variables
// and is in use. To the loader, a copy is another library.
func (l *library) chooseFile() error {
	if !l.Description.CoSimulation.OncePerProcess {
		l.file = l.Library
		return nil
	}
	if _, inUse := exclusive.LoadOrStore(l.Library, true); !inUse {
		l.file = l.Library
		return nil
	}

	// The copy must find the libraries beside the original, but stays out of the cache.
	dir := filepath.Dir(l.Library)
	if !strings.HasPrefix(dir, l.Dir) {
		dir = l.Dir
	}
	l.file = filepath.Join(dir, rand.Text()+libraryExtension())
	return copyFile(l.file, l.Library)
}

// symbol returns the address of a function, given its name without "fmi2".
func (l *library) symbol(name string) (uintptr, error) {
	prefix := l.Description.CoSimulation.Identifier + "_"
	name = l.fullName(name)

	// FMI 1 always has the prefix. Later versions may have it when compiled from sources.
	for _, candidate := range []string{prefix + name, name} {
		if address := findSymbol(l.handle, candidate); address != 0 {
			return address, nil
		}
	}
	if l.version == 1 {
		name = prefix + name
	}
	return 0, fmt.Errorf("the FMU's library lacks the symbol %s", name)
}

func (l *library) fullName(name string) string {
	if l.version == 1 {
		return "fmi" + name
	}
	return fmt.Sprint("fmi", l.version, name)
}

func (l *library) unload() error {
	// Python cannot be started a second time in one process, so it is never stopped.
	if l.Python != "" {
		return nil
	}

	err := closeLibrary(l.handle)
	exclusive.Delete(l.file)
	if l.file != l.Library {
		_ = os.Remove(l.file) // it goes with the unpacked FMU otherwise
	}
	return err
}

// pointerAt turns an address that came from C into a pointer.
func pointerAt(address uintptr) unsafe.Pointer {
	return *(*unsafe.Pointer)(unsafe.Pointer(&address))
}

// goString copies a string of C. The race detector's check of pointers is off here,
// since it would end the program at a bad address, which guardedString survives.
//
//go:nocheckptr
func goString(address uintptr) string {
	if address == 0 {
		return ""
	}

	start := (*byte)(pointerAt(address))
	length := 0
	for *(*byte)(unsafe.Add(unsafe.Pointer(start), length)) != 0 {
		length++
	}
	return string(unsafe.Slice(start, length))
}

// cString returns a string that C can read for as long as the pointer is kept.
func cString(s string) *byte { return &append([]byte(s), 0)[0] }
