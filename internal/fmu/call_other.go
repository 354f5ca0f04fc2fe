//go:build !linux || !amd64 || purego

package fmu

import "github.com/ebitengine/purego"

type caller = plainCaller

// guarded returns the logger as it is. Only call_linux_amd64.go has a guard.
func guarded(logger uintptr, _ int) uintptr { return logger }

// GuardLogger does nothing on this platform.
func GuardLogger() {}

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
			c.status = p.doStep(c.args[0], c.time, c.size,
				c.args[1], c.args[2], c.args[3], c.args[4], c.args[5])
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
