package cases

import (
	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/osp"
)

// A System is what a study is run on: components, each an instance of a model,
// and the connections between them. It holds all of an OspSystemStructure. Read
// one with [ReadSystemFile], or build it. Its times are in seconds.
type System struct {
	StartTime  float64
	StepSize   float64 // the base step, or 0 if the system has none
	Components []Component

	Diagnostics simformats.Diagnostics // found while reading

	EndTime       float64   // 0 if the system has none; a study has its own stopTime
	Algorithm     Algorithm // FixedStep if empty
	ECCO          *ECCOSettings
	InitialValues []InitialValue
	Functions     []Function
	Connections   []Connection

	File      string // the name that diagnostics give
	Commented bool   // the file has comments, which Write does not keep
}

// A Component is an instance of a model.
type Component struct {
	Name   string
	Source string // its FMU, as the system's file has it
	Model  *Model // nil if the FMU could not be read
	Pos    simformats.Position

	// File is where the FMU was found: a path on disk, or one in Options.FS.
	File string

	// StepSize lets the component take several base steps at once. It is rounded
	// down to a whole number of them, and 0 means one.
	StepSize float64
}

// An InitialValue is the start value of one scalar variable, or of one element
// of an array. A case's own start value replaces it.
type InitialValue struct {
	Component string
	Variable  string
	Value     Value
	Pos       simformats.Position
}

// An Algorithm chooses the steps of a system.
type Algorithm string

// The algorithms.
const (
	// FixedStep takes steps of the system's StepSize.
	FixedStep Algorithm = "fixedStep"

	// ECCO varies the step to bound the energy that the power bonds gain or lose.
	ECCO Algorithm = "ecco"
)

// ECCOSettings tune the [ECCO] algorithm. Its first step is StepSize. Each later
// step is the one before it times a rate, which a PI controller chooses.
type ECCOSettings struct {
	SafetyFactor      float64
	StepSize          float64
	MinimumStepSize   float64
	MaximumStepSize   float64
	MinimumChangeRate float64
	MaximumChangeRate float64
	ProportionalGain  float64
	IntegralGain      float64
	RelativeTolerance float64
	AbsoluteTolerance float64
	Pos               simformats.Position
}

// numbers returns the settings with their names, in the order of the schema.
func (e *ECCOSettings) numbers() []osp.Number { return (*osp.Ecco)(e).Numbers() }

// A Function computes real signals between components, without delay.
type Function struct {
	Name           string
	Kind           FunctionKind
	Factor, Offset float64 // of a LinearTransformation; a file's default Factor is 1
	Inputs         int     // of a Sum or a VectorSum
	Dimension      int     // of a VectorSum
	Pos            simformats.Position
}

// A FunctionKind says what a [Function] computes, and which signals it has.
type FunctionKind string

// The kinds of function.
const (
	// LinearTransformation gives out = Offset + Factor*in.
	LinearTransformation FunctionKind = "LinearTransformation"

	// Sum gives out = in[0] + in[1] + ….
	Sum FunctionKind = "Sum"

	// VectorSum is a Sum whose signals are groups, with elements such as
	// in[0][2] and out[2].
	VectorSum FunctionKind = "VectorSum"
)

// A Connection joins two endpoints, in either order: the output is the source.
// In a connection with a function, A is the component and B the function.
type Connection struct {
	Kind ConnectionKind
	A, B Endpoint

	// PowerBond names the pair of connections, an effort and a flow, that this
	// one belongs to. Only ECCO uses it.
	PowerBond string

	Pos simformats.Position
}

// A ConnectionKind says what the endpoints of a [Connection] name.
type ConnectionKind string

// The kinds of connection.
const (
	VariableConnection      ConnectionKind = "VariableConnection"      // two variables
	VariableGroupConnection ConnectionKind = "VariableGroupConnection" // two groups
	SignalConnection        ConnectionKind = "SignalConnection"        // a variable and a signal
	SignalGroupConnection   ConnectionKind = "SignalGroupConnection"   // a group and a vector
)

// An Endpoint is one side of a [Connection] or a [Wire].
type Endpoint struct {
	Owner string // a component or a function
	Name  string // a variable, a group or a signal
	Role  string // in a power bond, "input" or "output"; this need not be the causality
	Pos   simformats.Position
}

// A Wire carries one scalar from an output to an input. [System.Wires] spells
// connections out as wires.
type Wire struct {
	From, To  Endpoint
	PowerBond string

	// Unchecked is set if a model or its groups are missing. The wire is then a
	// connection as it was written, and may lead either way.
	Unchecked bool
}
