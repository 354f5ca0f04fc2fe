//go:build !purego

package fmu

import (
	"unsafe"

	"github.com/ebitengine/purego"
)

// The addresses of the functions in call_linux_amd64.s, which follow C's conventions.
var runCallsAddress, guard2Address, guard3Address uintptr

// A caller makes a whole list of calls in one passage from Go to C. A passage
// costs more than a small model's step, and a step is at least three calls. Such a
// step is 6 times as fast as with the plainCaller.
type caller struct {
	args [2]uintptr // kept here, because SyscallN makes its arguments escape
}

// run makes the calls in order, and returns how many came before the first
// that failed.
func (c *caller) run(calls []call) int {
	c.args[0] = uintptr(unsafe.Pointer(unsafe.SliceData(calls)))
	c.args[1] = uintptr(len(calls))
	done, _, _ := purego.SyscallN(runCallsAddress, c.args[:]...)
	return int(done)
}

// What the guards in assembly need.
var (
	guardedThread uintptr    //nolint:unused // Only the assembly uses it.
	goLoggers     [2]uintptr // the variadic one, and that of FMI 3
	dprintf       uintptr
)

// GuardLogger is for a process that runs FMUs from an init function, on the
// calling thread. Go makes a call from any other C thread wait until init is
// over, which would hang a model that logs from a thread of its own. Such a
// message goes straight to standard error instead, without being formatted.
func GuardLogger() {
	library, err := cLibrary()
	if err != nil {
		return
	}
	guardedThread, _, _ = purego.SyscallN(findSymbol(library, "pthread_self"))
	dprintf = findSymbol(library, "dprintf")
}

// guarded returns the function to give to an FMU in place of logger.
func guarded(logger uintptr, version int) uintptr {
	switch {
	case dprintf == 0:
		return logger
	case version == 3:
		goLoggers[1] = logger
		return guard3Address
	}
	goLoggers[0] = logger
	return guard2Address
}
