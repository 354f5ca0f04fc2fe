package cases

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/osp"
	"github.com/simformats/simformats/internal/textio"
)

// A Model is what an FMU's description says, or what that of a PathView model's FMU would.
// Two components share a model if their models have the same name and the same variables.
type Model struct {
	Name       string
	FMIVersion string
	GUID       string `json:",omitzero"` // in FMI 3, the instantiation token
	Variables  []ModelVariable

	// Groups come from the file <Name>_OspModelDescription.xml, which is looked
	// for beside the FMU and then beside the system.
	Groups []Group

	// DescriptionOnly is set if the FMU has neither binaries nor sources, and so
	// cannot be run.
	DescriptionOnly bool

	// Obstacle says why package cosim cannot run the FMU on this platform, if its
	// description or its list of files shows that.
	Obstacle string `json:",omitzero"`

	// FixedStep is set if all the steps of a run must have one length.
	FixedStep bool `json:",omitzero"`

	Experiment DefaultExperiment `json:",omitzero"`

	// Digest is set for a PathView model, which has no FMIVersion. It changes with the
	// model's file.
	Digest string `json:",omitzero"`
}

// A DefaultExperiment is the run that a model's author suggests, in seconds. What the
// description leaves out is 0.
type DefaultExperiment struct {
	StartTime, StopTime float64
	StepSize            float64
	Tolerance           float64
}

// A Group is a named list of variables and of further groups, which one
// connection can join to another.
type Group struct {
	Name      string
	Variables []string
	Groups    []Group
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

	// SizedBy has, for each dimension, the structural parameter that gives its
	// length, or "". It is nil if all lengths are fixed.
	SizedBy []string

	// Storage is the exact type, as FMI 3 names it: "Float32", "UInt8",
	// "Enumeration", "Binary" and so on. It bounds the values that can be set.
	Storage string

	// Items are the values of an enumeration.
	Items []int64

	// SameAs names an earlier variable with the same value reference. In FMI 1
	// and 2, that is how one value gets two names.
	SameAs string

	// Start is the start value as the description has it, with spaces between the
	// elements of an array.
	Start       string `json:",omitzero"`
	Description string `json:",omitzero"`

	// Clocked is set for a clock, and for a variable that has a value only when one
	// ticks. They can be used only in event mode.
	Clocked bool `json:",omitzero"`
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

// modelOf gives meaning to a description.
func modelOf(d *fmi.Description) *Model {
	model := &Model{
		Name:            d.ModelName,
		FMIVersion:      d.Version,
		GUID:            d.Token,
		DescriptionOnly: !d.HasCode,
		Obstacle:        obstacleOf(d),
		FixedStep:       d.CoSimulation != nil && !d.CoSimulation.VariableStep,
		Experiment:      experimentOf(d),
		Digest:          d.Digest,
	}

	// Variables of one type and reference are names for one value, unless one is negated.
	type location struct {
		storage   string
		reference uint32
		negated   bool
	}
	firstNames := map[location]string{}

	for _, described := range d.Variables {
		v := variableOf(described)
		if fmi.Major(d.Version) == 1 {
			v.convertFMI1(described)
		}
		v.fillDefaults()

		if described.HasReference {
			at := location{
				storage:   v.Storage,
				reference: described.Reference,
				negated:   described.Negated,
			}
			v.SameAs = firstNames[at]
			firstNames[at] = cmp.Or(v.SameAs, v.Name)
		}
		model.Variables = append(model.Variables, v)
	}
	return model
}

func obstacleOf(d *fmi.Description) string {
	switch {
	case !d.HasCode:
		return ""
	case d.Obstacle() == "" && d.IsForOtherPlatforms():
		return fmt.Sprintf("the FMU has no sources, and no binary for %s, only for %s",
			fmi.Platform(), strings.Join(d.Platforms, ", "))
	}
	return d.Obstacle()
}

func experimentOf(d *fmi.Description) DefaultExperiment {
	number := func(text string) float64 {
		if f, isNumber := parseFinite(text); isNumber {
			return f
		}
		return 0
	}

	e := DefaultExperiment{
		StartTime: number(d.Experiment.StartTime),
		StopTime:  number(d.Experiment.StopTime),
		StepSize:  max(number(d.Experiment.StepSize), 0),
		Tolerance: max(number(d.Experiment.Tolerance), 0),
	}
	if e.StepSize == 0 && d.CoSimulation != nil {
		e.StepSize = max(number(d.CoSimulation.InternalStep), 0)
	}
	return e
}

func variableOf(described fmi.Variable) ModelVariable {
	v := ModelVariable{
		Name:        described.Name,
		Causality:   Causality(described.Causality),
		Variability: Variability(described.Variability),
		Initial:     Initial(described.Initial),
		Min:         boundOf(described.Min),
		Max:         boundOf(described.Max),
		Unit:        described.Unit,
		Aliases:     described.Aliases,
		Storage:     described.Storage(),
		Items:       slices.Clone(described.Items),
		Start:       described.Start,
		Description: described.Description,
		Clocked:     described.IsClocked || described.Element == "Clock",
	}

	switch strings.TrimRight(v.Storage, "0123456789") {
	case "Float":
		v.Type = TypeReal
	case "Int", "UInt", "Enumeration":
		v.Type = TypeInteger
	case "Boolean", "Clock":
		v.Type = TypeBoolean
	case "String", "Binary":
		v.Type = TypeString
	}

	for _, axis := range described.Dimensions {
		v.Dimensions = append(v.Dimensions, axis.Length)
		v.SizedBy = append(v.SizedBy, axis.SizedBy)
	}

	// An array of fixed size has no list of parameters.
	if cmp.Or(v.SizedBy...) == "" {
		v.SizedBy = nil
	}
	return v
}

func boundOf(text string) *float64 {
	f, ok := parseFinite(text)
	if !ok {
		return nil
	}
	return &f
}

// convertFMI1 maps FMI 1's attributes, in which "parameter" is a variability
// and a start value says that a variable can be set.
func (v *ModelVariable) convertFMI1(described fmi.Variable) {
	switch {
	case described.HasStart && described.StartIsGuess:
		v.Initial = Approx
	case described.HasStart:
		v.Initial = Exact
	}

	switch {
	case v.Variability == "parameter" && (described.HasStart || v.Causality == Input):
		v.Causality = Parameter
		v.Variability = Fixed
	case v.Variability == "parameter":
		v.Causality = CalculatedParameter
		v.Variability = Fixed
	case v.Causality == "internal" || v.Causality == "none":
		v.Causality = Local
	}
}

func (v *ModelVariable) fillDefaults() {
	v.Causality = cmp.Or(v.Causality, Local)

	switch {
	case v.Variability != "":
	case v.isParameter() || v.Causality == CalculatedParameter:
		v.Variability = Fixed
	case v.Type == TypeReal:
		v.Variability = Continuous
	default:
		v.Variability = Discrete
	}

	switch {
	case v.Initial != "" || v.Causality == Independent:
	case v.Variability == Constant || v.isParameter() || v.Causality == Input:
		v.Initial = Exact
	default:
		v.Initial = Calculated
	}
}

func groupsOf(read []osp.Group) []Group {
	var groups []Group
	for _, g := range read {
		group := Group{Name: g.Name, Variables: g.Variables, Groups: groupsOf(g.Groups)}
		groups = append(groups, group)
	}
	return groups
}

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

// refuses says why v cannot hold a value of its Type, or returns "" if it can.
func (v *ModelVariable) refuses(value Value) string {
	lowest, highest, isSized := fmi.IntegerRange(v.Storage)
	outside := fmt.Sprintf("%s holds %d to %d", v.Storage, lowest, highest)

	switch value := value.(type) {
	case Integer:
		if v.Items != nil && !slices.Contains(v.Items, int64(value)) {
			return fmt.Sprintf("its enumeration has the values %v", v.Items)
		}
		if isSized && (int64(value) < lowest || value > 0 && uint64(value) > highest) {
			return outside
		}
	case Unsigned:
		if isSized && uint64(value) > highest {
			return outside
		}
	case Real:
		size := math.Abs(float64(value))
		if v.Storage == "Float32" && textio.IsFinite(size) && size > math.MaxFloat32 {
			return "it is too large for Float32"
		}
	case String:
		if _, err := hex.DecodeString(string(value)); err != nil && v.Storage == "Binary" {
			return "a Binary takes pairs of hexadecimal digits"
		}
		if v.Storage == "String" && strings.Contains(string(value), "\x00") {
			return "a zero byte would end a string of C"
		}
	}
	return ""
}

// differsFrom names a variable in which two models differ. The name is empty if
// they differ otherwise.
func (m *Model) differsFrom(other *Model) (variable string, differs bool) {
	if m == other {
		return "", false
	}
	if m.Name != other.Name || len(m.Variables) != len(other.Variables) {
		return "", true
	}

	for i := range m.Variables {
		a, b := &m.Variables[i], &other.Variables[i]
		sameType := a.Type == b.Type && a.Storage == b.Storage && slices.Equal(a.Items, b.Items)
		sameRole := a.Causality == b.Causality && a.Variability == b.Variability &&
			a.Initial == b.Initial
		if a.Name != b.Name || !sameType || !sameRole || !slices.Equal(a.Dimensions, b.Dimensions) {
			return a.Name, true
		}
	}
	return "", false
}
