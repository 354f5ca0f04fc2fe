package fmu

import (
	"fmt"
	"path/filepath"
	"sync"
	"unsafe"

	"github.com/simformats/simformats/internal/folder"
)

var cLibrary = sync.OnceValues(openC)

// A library is an FMU's code, loaded for one instance.
type library struct {
	*Package
	handle  uintptr
	version int
}

func (l *library) load() error {
	if _, err := cLibrary(); err != nil {
		return fmt.Errorf("the C library cannot be loaded: %w", err)
	}
	if l.Python != "" {
		if _, err := openShared(l.Python); err != nil {
			return fmt.Errorf("the FMU is a PythonFMU, and its libpython cannot be loaded: %w", err)
		}
	}

	if err := l.open(); err != nil {
		return fmt.Errorf("the FMU's library cannot be loaded: %w", err)
	}
	return nil
}

// open leaves it to the library to find those beside it, if it says that it does so.
// Otherwise they go into the search path first, lest the system's be taken for them.
func (l *library) open() (err error) {
	if !l.Linkage.NeedsSearchPath {
		l.handle, err = openLibrary(l.Library)
		if err == nil || searchFolder == "" {
			return err
		}
	}

	for _, name := range l.Linkage.Siblings {
		folder.Link(filepath.Join(searchFolder, name), filepath.Join(filepath.Dir(l.Library), name))
	}
	l.handle, err = openLibrary(l.Library)
	return err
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
	defer l.release()

	// Python cannot be started a second time in one process, so it is never stopped.
	if l.Python != "" {
		return nil
	}

	return closeLibrary(l.handle)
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
