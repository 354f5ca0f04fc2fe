// Package pvm reads, checks, edits and writes PathView models, and turns them into
// PathSim scripts and Graphviz drawings.
//
// A model (.pvm, or .json) is a block diagram in JSON. Its [Graph] has nodes,
// each an instance of a PathSim block class, and connections, each from an
// output port to an input port:
//
//	"nodes": [
//	  {"id": "a", "type": "Constant", "params": {"value": "2 * g"}, …},
//	  {"id": "b", "type": "Scope", …}
//	],
//	"connections": [
//	  {"sourceNodeId": "a", "sourcePortIndex": 0, "targetNodeId": "b", "targetPortIndex": 0}
//	]
//
// A Subsystem node holds a graph of its own, in which one Interface node stands
// for the subsystem's ports, seen from inside. BusCreator and BusSelector nodes
// bundle signals and pick them out again. A [Component] (.blk or .sub) is one node in
// a file of its own.
//
// # As written, and as simulated
//
// A [Model] is the file as it is written. [Model.Flatten] sees through subsystems and
// buses, looks each type up in a [Registry], and returns a [Flat]:
//
//	Node        becomes a Block, with its Class
//	Connection  becomes a Wire, from block to block
//	Param       becomes an Arg, with its value if that is constant
//	Event       becomes a FlatEvent
//	Settings    become FlatSettings, with the defaults filled in
//
// # Building and editing
//
// [New], [Graph.Add] and [Graph.Connect] build a model from nothing. The methods of
// Model edit one that exists, and name its nodes by paths as [Model.Find] does. They keep
// its Python referring to the same blocks, and an edit that fails changes nothing.
// For thousands of edits, use [Model.Batch].
//
// # Python
//
// Parameters, settings and the code context are Python. This package executes
// none of it: it only works out those values that are plainly constant. The
// script from [Model.WritePython] does run all of it, so run the script of a
// model only if you would run a program from its author.
package pvm
