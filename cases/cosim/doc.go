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
// [Simulate] runs one FMU with its default experiment, and needs no study.
//
// [Open] loads a [cases.System] into this process as a [Master]. That is a
// [cases.Simulator], and can also be stepped by hand. A crash of a model is then
// a crash of the program.
//
// # PathView models
//
// A PathView model may stand wherever a system or a study names an FMU. It runs on the
// simulator of package pvm/sim, and a study of such models alone starts no process.
// Importing this package also lets package cases read and check their variables.
//
// # Child processes
//
// A child is this same program, started again. This package takes it over while
// it is being initialized, so main never runs there, and needs no change. The
// init functions of other packages may run first.
//
// Every case gets a new child, a copy of each FMU's files, and a working folder of
// its own. So its results do not depend on which cases run before it, or beside it.
// A model that could clash with another in one process gets a further process.
//
// # The order of a step
//
// The master follows libcosim. In a step, each component takes its inputs, steps,
// and is read. Only then are outputs copied to inputs. A sample thus shows the
// outputs at its time, but the inputs that were used in the step before it.
package cosim
