// Package osp reads and writes the files of the Open Simulation Platform: a
// system structure, in XML or in sim-explorer's JSON5 form, and the variable
// groups of a model. It checks their syntax, and not what they refer to.
package osp

import "github.com/simformats/simformats"

// Root is the name of the root element of a system structure.
const Root = "OspSystemStructure"

const (
	namespace     = "http://opensimulationplatform.com/MSMI/OSPSystemStructure"
	formatVersion = "0.1"
)

// A Structure is the content of a system structure.
type Structure struct {
	StartTime    float64
	EndTime      float64
	BaseStepSize float64
	Algorithm    string
	Ecco         *Ecco

	Simulators    []Simulator
	InitialValues []InitialValue
	Functions     []Function
	Connections   []Connection
}

// A Simulator is an instance of an FMU.
type Simulator struct {
	Name     string
	Source   string
	StepSize float64
	Pos      simformats.Position
}

// An InitialValue is the start value of a simulator's variable.
type InitialValue struct {
	Simulator string
	Variable  string
	Type      string // Real, Integer, Boolean or String
	Text      string // a number or a Boolean is spelled as in JSON5
	Pos       simformats.Position
}

// A Function is a LinearTransformation, a Sum or a VectorSum.
type Function struct {
	Name           string
	Kind           string
	Factor, Offset float64
	Inputs         int
	Dimension      int
	Pos            simformats.Position
}

// A Connection joins two ends. In a connection with a function, that is B.
type Connection struct {
	Kind      string // the name of its element
	A, B      End
	PowerBond string
	Pos       simformats.Position
}

// An End is one side of a connection.
type End struct {
	Owner string // a simulator or a function
	Name  string
	Role  string // the attribute causality
	Pos   simformats.Position
}

// Ecco is the content of an EccoConfiguration. Package cases spells the same fields out, so that
// go doc shows them, and converts between the two types, so that the compiler keeps them alike.
type Ecco struct {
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

// A Number is a numeric field, with the name that a file has for it.
type Number struct {
	Name  string
	Value *float64
}

// Numbers returns the ten settings, in the order of the schema.
func (e *Ecco) Numbers() []Number {
	return []Number{
		{"SafetyFactor", &e.SafetyFactor},
		{"StepSize", &e.StepSize},
		{"MinimumStepSize", &e.MinimumStepSize},
		{"MaximumStepSize", &e.MaximumStepSize},
		{"MinimumChangeRate", &e.MinimumChangeRate},
		{"MaximumChangeRate", &e.MaximumChangeRate},
		{"ProportionalGain", &e.ProportionalGain},
		{"IntegralGain", &e.IntegralGain},
		{"RelativeTolerance", &e.RelativeTolerance},
		{"AbsoluteTolerance", &e.AbsoluteTolerance},
	}
}

func (s *Structure) times() []Number {
	return []Number{
		{"StartTime", &s.StartTime},
		{"EndTime", &s.EndTime},
		{"BaseStepSize", &s.BaseStepSize},
	}
}

// find returns the field with this name, or nil.
func find(numbers []Number, name string) *float64 {
	for _, n := range numbers {
		if n.Name == name {
			return n.Value
		}
	}
	return nil
}

// A connectionForm is how one kind of connection is written.
type connectionForm struct {
	kind   string
	a, b   string // the elements of its ends
	ownerB string // the attribute that names the owner of B
	member string // its list in JSON5
}

var connectionForms = []connectionForm{
	{"VariableConnection", "Variable", "Variable", "simulator", "ConnectionsVariable"},
	{"SignalConnection", "Variable", "Signal", "function", "ConnectionsSignal"},
	{"VariableGroupConnection", "VariableGroup", "VariableGroup", "simulator", "ConnectionsGroup"},
	{"SignalGroupConnection", "VariableGroup", "SignalGroup", "function", "ConnectionsSignalGroup"},
}

func formOf(kind string) (connectionForm, bool) {
	for _, form := range connectionForms {
		if form.kind == kind {
			return form, true
		}
	}
	return connectionForm{}, false
}

// functionForms has each kind of function, with its object in JSON5.
var functionForms = []struct{ kind, member string }{
	{"LinearTransformation", "FunctionsLinear"},
	{"Sum", "FunctionsSum"},
	{"VectorSum", "FunctionsVectorSum"},
}
