package fmu

import (
	"fmt"
)

// A call is a call of one FMI function, with its arguments laid out so that it
// can be made again and again. Whatever they point to is on the heap, which Go
// does not move, and is kept alive by the instance.
type call struct {
	function uintptr
	args     [6]uintptr // the arguments that are not floats, in order

	// DoStep also takes these two, after its first argument.
	time, size float64

	status status
	isStep bool
	group  *group // the values that the call moves, if any
}

// name returns that of the function, without "fmi2".
func (c *call) name() string {
	if c.isStep {
		return "DoStep"
	}
	return string(c.group.direction) + c.group.suffix
}

// A status is what an FMI function returns.
type status int32

const (
	statusOK status = iota
	statusWarning
	statusDiscard
	statusError
	statusFatal
)

func (s status) failed() bool { return s != statusOK && s != statusWarning }

func (s status) String() string {
	names := []string{"OK", "Warning", "Discard", "Error", "Fatal", "Pending"}
	if s < 0 || int(s) >= len(names) {
		return fmt.Sprintf("the unknown status %d", int32(s))
	}
	return names[s]
}
