package cosim

// This file notices when a model changes what all the code of its process shares.

import (
	"math"
	"os"
	"runtime"

	"github.com/simformats/simformats/internal/fmu"
)

// These are variables, so that the processor does the arithmetic, and not the compiler.
var tiny, one, nearlyHalfAnULP, overHalfAnULP = 0x1p-1022, 1.0, 0x1p-54, 0x1.8p-53

// roundsAsUsual reports whether this thread rounds to the nearest, and keeps subnormal numbers.
func roundsAsUsual() bool {
	subnormal := tiny / 4
	return math.Float64bits(subnormal) != 0 && subnormal*4 == tiny &&
		one+nearlyHalfAnULP == one && one+overHalfAnULP > one
}

// watchSharedState returns a function to call after the run, on the same goroutine.
func watchSharedState(components int, log func(fmu.Message)) (check func()) {
	runtime.LockOSThread()
	before, _ := os.Getwd()
	warn := func(text string) { log(fmu.Message{Status: "Warning", Text: text}) }

	return func() {
		defer runtime.UnlockOSThread()
		if !roundsAsUsual() {
			warn("the processor's floating-point mode was changed, as by -ffast-math; " +
				"that holds for the other models and the assertions too, " +
				"so last digits and tiny numbers may be wrong")
		}
		if after, _ := os.Getwd(); after != before && components > 1 {
			warn("the working folder was changed, also for the other models")
		}
	}
}
