package fmu

import (
	"io/fs"

	"golang.org/x/sys/windows"
)

// openLibrary finds a library's own dependencies beside it.
func openLibrary(name string) (uintptr, error) {
	library, err := windows.LoadLibraryEx(name, 0, windows.LOAD_WITH_ALTERED_SEARCH_PATH)
	return uintptr(library), err
}

func openShared(name string) (uintptr, error) { return openLibrary(name) }

func closeLibrary(library uintptr) error { return windows.FreeLibrary(windows.Handle(library)) }

// findSymbol returns 0 if the library lacks the symbol.
func findSymbol(library uintptr, name string) uintptr {
	address, _ := windows.GetProcAddress(windows.Handle(library), name)
	return address
}

func openC() (uintptr, error) {
	library, err := windows.LoadLibraryEx("ucrtbase.dll", 0, windows.LOAD_LIBRARY_SEARCH_SYSTEM32)
	return uintptr(library), err
}

// isPrivate relies on the access rules of the user's profile.
func isPrivate(fs.FileInfo) bool { return true }

// UnbufferOutput does nothing here, as each library may have a C runtime of its own.
func UnbufferOutput() {}

// FlushOutput does nothing here, for the same reason.
func FlushOutput() {}
