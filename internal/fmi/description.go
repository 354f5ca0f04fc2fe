// Package fmi reads the XML files in an FMU, of FMI 1, 2 or 3. It knows where
// each version keeps a fact, and leaves the meaning of the facts to its callers.
package fmi

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/xmlscan"
)

// A Description is the content of a modelDescription.xml.
type Description struct {
	ModelName    string
	Version      string
	Token        string        // the guid, or the instantiationToken of FMI 3
	CoSimulation *CoSimulation // nil if the FMU has other interfaces only
	IsScheduled  bool          // the FMU has the interface for scheduled execution
	Experiment   Experiment
	Variables    []Variable

	Digest string // of the file of a PathView model; empty for an FMU

	// These are set by [ReadArchive].
	HasCode    bool     // the FMU has a binary or a source file
	HasSources bool     // it has a source file
	Platforms  []string // the folders of its binaries
}

// An Experiment has the attributes of a DefaultExperiment, as written.
type Experiment struct {
	StartTime, StopTime, StepSize, Tolerance string
}

// CoSimulation is what a description says of its co-simulation interface.
type CoSimulation struct {
	Identifier     string
	VariableStep   bool
	OncePerProcess bool
	HasEventMode   bool
	InternalStep   string // the fixedInternalStepSize of FMI 3
	SourceFiles    []string
}

// A Variable has its attributes as written, and lacks those that were left out.
type Variable struct {
	Name        string
	Causality   string
	Variability string
	Initial     string
	Description string

	Interval  string // the intervalVariability of a clock
	IsClocked bool   // the variable has a value only when a clock ticks

	Reference    uint32
	HasReference bool
	Negated      bool // FMI 1: the variable is minus the value at its reference
	HasStart     bool
	Start        string
	StartIsGuess bool // FMI 1: fixed="false"

	Type
	Dimensions []Dimension
	Aliases    []string
}

// A Type is a variable's type, with what its type definition adds.
type Type struct {
	Element  string // such as "Real" or "UInt8"
	Min, Max string
	Unit     string
	Items    []int64 // the values of an enumeration
}

// A Dimension is one axis of an FMI 3 array.
type Dimension struct {
	Length  int
	SizedBy string // the variable that gives the length, if one does

	reference string
	pos       simformats.Position
}

// Major returns the major part of an FMI version, or 0 if it is not 1, 2 or 3.
func Major(version string) int {
	first, _, _ := strings.Cut(version, ".")
	major, err := strconv.Atoi(first)
	if err != nil || major < 1 || major > 3 {
		return 0
	}
	return major
}

// A Reader builds a description from the elements that [xmlscan.Walk] visits.
type Reader struct {
	Problems *diag.List

	description Description
	identifier  string           // FMI 1 has it on the root
	variable    *xmlscan.Element // the one that is being read
	definition  *Type            // the type definition that is being read
	definitions map[string]*Type
}

// Visit reads one element.
func (r *Reader) Visit(e *xmlscan.Element, closing bool) {
	switch {
	case closing:
	case e.Parent == nil:
		r.readRoot(e)
	case e.In("ModelVariables"):
		r.readVariable(e)
	case e.Parent == r.variable:
		r.readDetail(e)
	case e.In("TypeDefinitions"):
		r.definition = &Type{}
		r.definitions[e.Attr("name")] = r.definition
		r.definition.read(e)
	case e.Parent.In("TypeDefinitions"):
		r.readDefinition(e)
	case e.Name == "Item" && r.definition != nil:
		r.readDefinition(e)
	default:
		r.readInterface(e)
	}
}

func (r *Reader) readRoot(e *xmlscan.Element) {
	r.description = Description{
		ModelName: e.Attr("modelName"),
		Version:   e.Attr("fmiVersion"),
		Token:     cmp.Or(e.Attr("instantiationToken"), e.Attr("guid")),
	}
	r.identifier = e.Attr("modelIdentifier")
	r.definitions = map[string]*Type{}
}

func (r *Reader) readInterface(e *xmlscan.Element) {
	d := &r.description
	isFMI1 := e.Name == "Capabilities" && e.Parent.In("Implementation")
	isLater := e.Name == "CoSimulation" && e.Parent.Parent == nil

	switch {
	case isFMI1 || isLater:
		d.CoSimulation = &CoSimulation{
			Identifier:     cmp.Or(e.Attr("modelIdentifier"), r.identifier),
			VariableStep:   isTrue(e.Attr("canHandleVariableCommunicationStepSize")),
			OncePerProcess: isTrue(e.Attr("canBeInstantiatedOnlyOncePerProcess")),
			HasEventMode:   isTrue(e.Attr("hasEventMode")),
			InternalStep:   e.Attr("fixedInternalStepSize"),
		}
	case e.Name == "ScheduledExecution" && e.Parent.Parent == nil:
		d.IsScheduled = true
	case e.Name == "DefaultExperiment" && e.Parent.Parent == nil:
		d.Experiment = Experiment{
			StartTime: e.Attr("startTime"),
			StopTime:  e.Attr("stopTime"),
			StepSize:  e.Attr("stepSize"),
			Tolerance: e.Attr("tolerance"),
		}
	case e.Name == "File" && e.Parent.In("CoSimulation") && d.CoSimulation != nil:
		d.CoSimulation.SourceFiles = append(d.CoSimulation.SourceFiles, e.Attr("name"))
	}
}

func isTrue(attribute string) bool { return attribute == "true" || attribute == "1" }

func (r *Reader) readDefinition(e *xmlscan.Element) {
	if e.Name != "Item" {
		r.definition.read(e)
		return
	}

	value, err := strconv.ParseInt(e.Attr("value"), 10, 64)
	if err != nil {
		// FMI 1 numbers the items from 1.
		value = int64(len(r.definition.Items)) + 1
	}
	r.definition.Items = append(r.definition.Items, value)
}

// read takes the attributes that e has, and keeps the others.
func (t *Type) read(e *xmlscan.Element) {
	t.Min = cmp.Or(e.Attr("min"), t.Min)
	t.Max = cmp.Or(e.Attr("max"), t.Max)
	t.Unit = cmp.Or(e.Attr("unit"), t.Unit)
}

func (r *Reader) readVariable(e *xmlscan.Element) {
	if e.Attr("name") == "" {
		r.Problems.Errorf(e.Pos, "missing-member", "a variable must have a name")
	}
	reference, err := strconv.ParseUint(e.Attr("valueReference"), 10, 32)

	r.variable = e
	r.description.Variables = append(r.description.Variables, Variable{
		Name:         e.Attr("name"),
		Causality:    e.Attr("causality"),
		Variability:  e.Attr("variability"),
		Initial:      e.Attr("initial"),
		Description:  e.Attr("description"),
		Interval:     e.Attr("intervalVariability"),
		IsClocked:    e.Attr("clocks") != "",
		Reference:    uint32(reference),
		HasReference: err == nil,
		Negated:      e.Attr("alias") == "negatedAlias",
	})

	// In FMI 3 the variable's own element is named after its type.
	r.readDetail(e)
}

// readDetail reads the element of the last variable, or one of its children.
func (r *Reader) readDetail(e *xmlscan.Element) {
	variables := r.description.Variables
	v := &variables[len(variables)-1]

	switch strings.TrimRight(e.Name, "0123456789") {
	case "Real", "Float", "Integer", "Int", "UInt", "Enumeration",
		"Boolean", "Clock", "String", "Binary":
		// A variable starts as its declared type, and its own attributes then override that.
		if declared := r.definitions[e.Attr("declaredType")]; declared != nil {
			v.Type = *declared
		}
		v.read(e)
		v.Element = e.Name
		v.Start, v.HasStart = e.LookUp("start")
		v.StartIsGuess = e.Attr("fixed") == "false"
	case "Start":
		// FMI 3 has the start value of a String or a Binary in a child.
		v.Start = strings.TrimSpace(v.Start + " " + e.Attr("value"))
	case "Alias":
		v.Aliases = append(v.Aliases, e.Attr("name"))
	case "Dimension":
		// An axis has a length, or refers to a parameter that may be described further down.
		axis := Dimension{reference: e.Attr("valueReference"), pos: e.Pos}
		if axis.reference == "" {
			axis.Length = r.length(e.Attr("start"), e.Pos)
		}
		v.Dimensions = append(v.Dimensions, axis)
	}
}

func (r *Reader) length(text string, pos simformats.Position) int {
	n, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		r.Problems.Errorf(pos, "wrong-type",
			"the length of a dimension must be a whole number below 2^31, not %q", text)
		return 0
	}
	return int(n)
}

// Finish returns the description, given the root that [xmlscan.Walk] returned.
func (r *Reader) Finish(root *xmlscan.Element) (*Description, error) {
	d := &r.description
	if root.Name == "SystemStructureDescription" {
		return nil, refuseSSP(root.Pos)
	}
	if root.Name != "fmiModelDescription" {
		return nil, diag.Errorf(root.Pos, "wrong-kind",
			"the root element is %q, not OspSystemStructure or fmiModelDescription", root.Name)
	}
	if Major(d.Version) == 0 {
		return nil, diag.Errorf(root.Pos, "version",
			"FMI version %q is not supported; 1, 2 and 3 are", d.Version)
	}

	// A dimension may refer to a variable that comes after its array.
	byReference := map[string]Variable{}
	for _, v := range d.Variables {
		if v.HasStart && v.HasReference && v.Dimensions == nil && Major(d.Version) == 3 {
			byReference[strconv.FormatUint(uint64(v.Reference), 10)] = v
		}
	}
	for _, v := range d.Variables {
		for i, axis := range v.Dimensions {
			size, isFound := byReference[axis.reference]
			switch {
			case isFound:
				length := r.length(size.Start, axis.pos)
				v.Dimensions[i] = Dimension{Length: length, SizedBy: size.Name}
			case axis.reference != "":
				r.Problems.Errorf(axis.pos, "wrong-type",
					"the valueReference %q of a dimension is that of no scalar with a start value",
					axis.reference)
				v.Dimensions[i] = Dimension{}
			}
		}
	}
	return d, nil
}
