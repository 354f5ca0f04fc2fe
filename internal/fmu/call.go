package fmu

import (
	"fmt"

	"github.com/ebitengine/purego"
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

// A plainCaller makes calls one by one, on any platform.
type plainCaller struct {
	doStep func(instance uintptr, time, size float64, a, b, c, d, e uintptr) status
}

// run makes the calls in order, and returns how many came before the first
// that failed.
func (p *plainCaller) run(calls []call) int {
	for i := range calls {
		c := &calls[i]
		if c.isStep {
			// SyscallN would pass the floats in the wrong registers.
			if p.doStep == nil {
				purego.RegisterFunc(&p.doStep, c.function)
			}
			c.status = p.doStep(c.args[0], c.time, c.size, c.args[1], c.args[2], c.args[3], c.args[4], c.args[5])
		} else {
			result, _, _ := purego.SyscallN(c.function, c.args[:]...)
			c.status = status(result)
		}

		if c.status.failed() {
			return i
		}
	}
	return len(calls)
}
