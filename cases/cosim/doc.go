// Package cosim runs systems of FMUs, and the studies of package cases on them.
// It calls FMI 1, 2 and 3 for co-simulation, without cgo.
//
// Running an FMU runs its author's native code, with all the rights of this
// program. Run one only if you would run a program by that author.
//
// [RunAll] runs a [cases.Study]. Each case becomes an [Outcome], in a child
// process, so a model that crashes, exits or hangs fails only that case:
//
//	for outcome := range cosim.RunAll(ctx, study, nil) {
//		fmt.Println(outcome.Case, outcome.Passed())
//	}
//
// [Open] loads a [cases.System] into this process as a [Master]. That is a
// [cases.Simulator], and can also be stepped by hand. A crash of a model is then
// a crash of the program.
//
// # Child processes
//
// A child is this same program, started again. This package takes it over while
// it is being initialized, so main never runs there, and needs no change. The
// init functions of other packages may run first.
//
// Each case loads the models afresh. A child goes on to another case only if its
// last one went well, and the models are plain C that cannot leave anything
// behind in a process: no threads, random seed, signal handler or other library.
//
// # The order of a step
//
// The master follows libcosim. In a step, each component takes its inputs, steps,
// and is read. Only then are outputs copied to inputs. A sample thus shows the
// outputs at its time, but the inputs that were used in the step before it.
package cosim
