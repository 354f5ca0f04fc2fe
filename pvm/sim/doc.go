// Package sim runs PathView models in pure Go, with no Python, compiler or native code.
//
// [Compile] turns a model, with its own Python, into a [Program]. That is safe for
// concurrent use, and each [Program.Run] may give the model's constants other values:
//
//	program, err := sim.Compile(model, nil)
//	…
//	run, err := program.Run(ctx, &sim.RunOptions{Set: map[string]float64{"mass": 2}})
//	…
//	fmt.Println(run.Scopes[0].Times, run.Scopes[0].Values[0])
//
// A model reaches nothing outside itself, and [simformats.Limits] bound its time and its
// memory, so it can come from a stranger.
//
// The blocks and the solvers are PathSim's, without its faults: a step ends on each
// scheduled time, at each crossing, and wherever a function compares the time with a
// constant. The manual's page on simulating lists the differences, and the part of Python
// that can be compiled. Whatever cannot is an error of Compile, never skipped.
package sim
