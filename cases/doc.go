// Package cases reads, checks, edits, resolves and runs sim-explorer experiments, and
// judges their results.
//
// A .cases file is a [Study], in a dialect of JSON5. Its header gives short
// aliases to the variables of a simulated [System]. Every other member is a
// [Case], which inherits from "base" or from the parent that it names:
//
//	{
//	  header: {name: 'Ball', variables: {g: ['ball', 'g'], x: ['ball', 'pos']}},
//	  base: {
//	    spec: {stepSize: 0.01, stopTime: 3, g: 9.81, x[2]: 40},
//	    results: [x@step],
//	  },
//	  moon: {
//	    spec: {g: 1.62},
//	    assert: {1@ALWAYS: ['x[2] <= 40', 'It gains no height']},
//	  },
//	}
//
// A key is alias[range]@time. The range lists indices and half-open slices, as
// in x[0,2..4]. The time defaults to the start for a setting, and to the
// end for a result. A result may also be recorded "@step", or at an interval
// with "@step 0.5".
//
// # As written, as resolved, and as run
//
// A Study is the file as it is written. [Study.Resolve] merges a case with its
// ancestors, takes its keys apart, and returns a [Plan]:
//
//	Variable   becomes a Binding, with the components and elements that it means
//	Setting    becomes a Set for each element
//	Request    becomes a Record
//	Assertion  becomes a Claim
//
// [Plan.Run] follows a plan on any [Simulator], and turns each Record into a [Column] of
// [Results]. [Plan.Judge] turns each Claim into a [Verdict], whether the results came from
// a run or from one of sim-explorer's .js5 files. Package cosim has the Simulator for FMUs.
//
// [Study.Sweep] makes the cases of a grid, and a [Table] compares their results. An
// [Editor] changes a file and keeps its comments.
//
// Assertions are Python expressions. They are evaluated here, in a subset that
// has no side effects, and nothing is executed. No FMU's code is loaded either.
package cases
