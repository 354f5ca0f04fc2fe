package pvm

import "github.com/simformats/simformats"

// The node types that shape a diagram, and are not blocks of the simulation.
const (
	TypeSubsystem   = "Subsystem"
	TypeInterface   = "Interface"
	TypeBusCreator  = "BusCreator"
	TypeBusSelector = "BusSelector"
)

// A Model is the content of a .pvm file.
//
// Here and in the types below, Extra holds the members that have no field, and
// those whose field cannot hold their value, such as a null.
type Model struct {
	Version     string
	Metadata    Metadata
	Graph       Graph
	Events      []Event
	CodeContext CodeContext
	Settings    Settings
	Toolboxes   []Toolbox
	Extra       []simformats.Member
	Source      Source

	File        string                 // the name that diagnostics give
	Diagnostics simformats.Diagnostics // found while reading; Validate drops those that were repaired since
}

// A Source says where an object stood in its file, and how it was written there.
// It is zero for an object built in Go.
type Source struct {
	Line, Column int

	// Layout records which members the object had, so that an empty one is written again
	// only if the file had it. Its bits mean nothing to a caller; 0 is the editor's layout.
	Layout uint16 `json:",omitempty"`

	// VersionAt is the line and the column of a model's version.
	VersionAt [2]int32 `json:",omitzero"`
}

// isBuilt reports whether the object was made in Go, and not read.
func (s Source) isBuilt() bool { return s.Line == 0 }

// Equal is always true: where an object came from is no part of its value.
// This lets cmp.Diff compare models by their content.
func (Source) Equal(Source) bool { return true }

func (s Source) in(file string) simformats.Position {
	return simformats.Position{File: file, Line: s.Line, Column: s.Column}
}

// Metadata describes a model or a component.
type Metadata struct {
	Name           string
	Description    string
	Created        string // in ISO 8601
	Modified       string
	PathSimVersion string
	Extra          []simformats.Member
	Source         Source
}

// A Graph is one level of a block diagram.
type Graph struct {
	Nodes       []*Node
	Connections []Connection
	Annotations []Annotation
	Events      []Event // of a subsystem; the root's are in Model.Events
	Extra       []simformats.Member
	Source      Source
}

// A Node is a block, or one of the types that shape a diagram.
type Node struct {
	ID           string // unique in its graph
	Type         string
	Name         string
	Position     Point
	Inputs       []Port // an Interface's ports are really its Subsystem's, inverted
	Outputs      []Port
	Params       []Param // in file order; those starting with "_" are the editor's
	PinnedParams []string
	Color        string
	Graph        *Graph // of a Subsystem
	Extra        []simformats.Member
	Source       Source
}

// A Point is a place on the editor's canvas.
type Point struct {
	X, Y   float64
	Extra  []simformats.Member
	Source Source
}

// A Port is an input or an output of a node.
type Port struct {
	ID        string
	NodeID    string
	Name      string
	Direction string // "input" or "output"
	Index     int
	Color     string
	Key       string    // if set, Python addresses the port by it
	Bus       []Channel // of a port that carries several signals by itself
	Extra     []simformats.Member
	Source    Source
}

// A Channel is one of the signals that a port carries.
type Channel struct {
	Name      string
	Structure []Channel // of a channel that is a bus in turn
	Extra     []simformats.Member
	Source    Source
}

// A Param is a parameter of a node or an event.
type Param struct {
	Name  string
	Value Expr
}

// An Expr is a Python expression. An empty one, or a null, asks for the default.
type Expr struct {
	Text   string
	JSON   bool // the file has no string here, and Text is its JSON: 2.5, true, [1,2], null
	Source Source
}

// A Connection leads from an output port to an input port in the same graph.
type Connection struct {
	ID        string
	From      string // a node's ID
	FromPort  int
	To        string
	ToPort    int
	Label     string // names the signal in a bus
	Waypoints []Waypoint
	Extra     []simformats.Member
	Source    Source
}

// A Waypoint is a point that the editor draws a connection through.
type Waypoint struct {
	ID       string
	Position Point
	ByUser   bool
	Extra    []simformats.Member
	Source   Source
}

// An Annotation is Markdown text on the canvas.
type Annotation struct {
	ID            string
	Position      Point
	Content       string
	Width, Height float64
	Color         string
	FontSize      float64
	Extra         []simformats.Member
	Source        Source
}

// An Event is discrete behaviour, such as a zero crossing or a schedule.
type Event struct {
	ID       string
	Type     string // such as "pathsim.events.ZeroCrossing"
	Name     string
	Position Point
	Params   []Param
	Color    string
	Extra    []simformats.Member
	Source   Source
}

// A CodeContext is Python that runs before the blocks are made.
type CodeContext struct {
	Code   string
	Extra  []simformats.Member
	Source Source
}

// Settings are the solver's settings as written. [Flat] has them with their
// defaults filled in.
type Settings struct {
	Duration, Dt, DtMin, DtMax Expr
	Atol, Rtol, Ftol           Expr
	Solver                     string
	Adaptive                   Expr
	GhostTraces                int
	PlotResults                bool
	Extra                      []simformats.Member
	Source                     Source
}

// A Toolbox is a Python package of further blocks that a model needs.
type Toolbox struct {
	ID               string
	DisplayName      string
	Install          string // the member "source", as JSON: where the editor gets the package
	ImportPath       string
	EventsImportPath string
	InstalledVersion string
	Extra            []simformats.Member
	Source           Source
}
