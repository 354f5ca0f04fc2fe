package cases

import (
	"github.com/simformats/simformats"
)

// Base is the name of the case that all others descend from.
const Base = "base"

// A Study is the content of a .cases file, as written. [Study.Validate] judges
// it, and [Study.Resolve] gives it meaning.
type Study struct {
	Name        string
	Description string
	ModelFile   string // the system's file; by default OspSystemStructure.xml
	Simulator   string
	LogLevel    string
	TimeUnit    string
	Variables   []Variable
	Cases       []Case
	HeaderExtra []simformats.Member
	Extra       []simformats.Member // top-level members that are no case

	// System is what the variables are bound to. If it is nil, all that
	// depends on it goes unchecked, with a warning.
	System *System

	File        string                         // the name that diagnostics give
	Positions   map[string]simformats.Position // of the header, and of each of its members
	Commented   bool                           // the file has comments, which Write does not keep
	Diagnostics simformats.Diagnostics         // found while reading
}

// A Variable gives an alias to variables of the system.
type Variable struct {
	Alias       string
	Components  []string // "*" is a wildcard
	Names       []string // likewise; "pos" also means "pos[0]" and "pos.x"
	Description string
	Pos         simformats.Position
}

// A Case is one experiment.
type Case struct {
	Name        string
	Description string
	Parent      string // Base if empty
	Spec        []Setting
	Results     []Request
	Assertions  []Assertion
	Extra       []simformats.Member
	Pos         simformats.Position
	ParentPos   simformats.Position
}

// A Setting is a line of a case's spec.
type Setting struct {
	// Key is alias[range]@time, or startTime, stopTime or stepSize.
	Key string

	// Values has a value for each element. The single String "result" or "res"
	// asks for a record instead, as a [Request] does.
	Values []Value

	Pos simformats.Position
}

// A Request asks for a variable to be recorded.
type Request struct {
	Key string // alias, alias@time, alias@step or "alias@step interval"
	Pos simformats.Position
}

// An Assertion is a claim about a case's results.
type Assertion struct {
	Key         string // id, id@ALWAYS, id@FINALLY or id@time
	Expression  string // in Python
	Description string
	Pos         simformats.Position
}
