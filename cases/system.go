package cases

import "github.com/simformats/simformats"

// A System is what a study is run on: components, each an instance of a model.
// Read one with [ReadSystemFile], or build it.
type System struct {
	StartTime  float64
	StepSize   float64 // 0 if the system has none
	Components []Component

	Diagnostics simformats.Diagnostics // found while reading
}

// A Component is an instance of a model.
type Component struct {
	Name   string
	Source string // its FMU, as the system's file has it
	Model  *Model // nil if that could not be read
	Pos    simformats.Position
}

// A Model is what an FMU's description says. Components share a model if their
// models have the same name and as many variables.
type Model struct {
	Name       string
	FMIVersion string
	Variables  []ModelVariable
}

// A ModelVariable is a variable of a model. Its attributes have the values of
// FMI 2 and 3, to which those of FMI 1 are converted. What is left empty is not
// checked, except Initial, which then has FMI's default.
type ModelVariable struct {
	Name        string
	Type        Type
	Causality   Causality
	Variability Variability
	Initial     Initial
	Min, Max    *float64
	Unit        string

	// Dimensions are those of an FMI 3 array. Its elements are named from 0
	// and in row-major order: A[0,0], A[0,1], …
	Dimensions []int

	Aliases []string // other names for it, in FMI 3
}

// Causality says where a variable's value comes from.
type Causality string

// The causalities.
const (
	Parameter           Causality = "parameter"
	StructuralParameter Causality = "structuralParameter"
	CalculatedParameter Causality = "calculatedParameter"
	Input               Causality = "input"
	Output              Causality = "output"
	Local               Causality = "local"
	Independent         Causality = "independent"
)

// Variability says when a variable's value can change.
type Variability string

// The variabilities.
const (
	Constant   Variability = "constant"
	Fixed      Variability = "fixed"
	Tunable    Variability = "tunable"
	Discrete   Variability = "discrete"
	Continuous Variability = "continuous"
)

// Initial says where a variable's first value comes from.
type Initial string

// The kinds of initial value.
const (
	Exact      Initial = "exact"
	Approx     Initial = "approx"
	Calculated Initial = "calculated"
)

func (v *ModelVariable) isParameter() bool {
	return v.Causality == Parameter || v.Causality == StructuralParameter
}

// settable reports whether FMI lets a simulator set v, at the start or later.
func (v *ModelVariable) settable(atStart bool) bool {
	switch {
	case v.Variability == Constant:
		return false
	case v.Causality == Input || v.Causality == "":
		return true
	case !atStart:
		return v.isParameter() && (v.Variability == Tunable || v.Variability == "")
	}
	return v.Initial == Exact || v.Initial == Approx || v.Initial == "" && v.isParameter()
}

func (m *Model) same(other *Model) bool {
	return m.Name == other.Name && len(m.Variables) == len(other.Variables)
}
