// Package filekind tells the kinds of simulation file apart, so that a program
// can pick the reader. Content decides, and the name helps where it does not.
package filekind

import (
	"io"
	"path"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

// A Kind is a kind of file.
type Kind string

// The kinds, each with its reader. An activity, a network or subsets may also be in
// HDF5, SONATA or a Blue Brain format, which package visimpl/circuit reads.
const (
	Model      Kind = "model"      // pvm.Read
	Component  Kind = "component"  // pvm.ReadComponent
	Registry   Kind = "registry"   // pvm.ReadRegistry
	Cases      Kind = "cases"      // cases.Read
	Results    Kind = "results"    // cases.ReadResults
	System     Kind = "system"     // cases.ReadSystem
	Activity   Kind = "activity"   // visimpl.ReadActivity, or circuit.ReadActivity for any format
	Network    Kind = "network"    // visimpl.ReadNetwork, or circuit.ReadNetwork for any format
	Subsets    Kind = "subsets"    // visimpl.ReadSubsets, or circuit.Read for node sets and targets
	Groups     Kind = "groups"     // visimpl.ReadGroups
	Cameras    Kind = "cameras"    // visimpl.ReadCameras
	Simulation Kind = "simulation" // circuit.Read
)

// Options adjust [Detect]. Nil, like a zero field, means the default.
type Options struct {
	// Name is the file's name. The default is that of an [os.File].
	Name string

	Limits simformats.Limits
}

const headBytes = 256 << 10

var circuitKinds = map[circuitfile.Format]Kind{
	circuitfile.Spikes:           Activity,
	circuitfile.Recorders:        Activity,
	circuitfile.Nodes:            Network,
	circuitfile.Cells:            Network,
	circuitfile.MVD2:             Network,
	circuitfile.MVD3:             Network,
	circuitfile.CircuitConfig:    Network,
	circuitfile.Targets:          Subsets,
	circuitfile.NodeSets:         Subsets,
	circuitfile.BlueConfig:       Simulation,
	circuitfile.SimulationConfig: Simulation,
}

// Detect returns the kind of the file that r holds, and a reader of all of that
// file. If r can seek, so can that reader.
//
// A broken file gets the kind that it seems meant to be, whose reader then says
// what is wrong. Only where nothing points to a kind is there an error.
func Detect(r io.Reader, opts *Options) (Kind, io.Reader, error) {
	var o Options
	if opts != nil {
		o = *opts
	}
	o.Name = source.Name(r, o.Name)
	o.Limits = o.Limits.WithDefaults()

	head, whole, err := source.Peek(r, headBytes)
	if err != nil {
		return "", nil, err
	}
	f, err := circuitfile.Identify(whole, o.Name, o.Limits)
	if err != nil {
		return "", nil, err
	}

	// The formats of package circuit come first, as some of them look like tables or like JSON.
	whole = f.Reader
	if f.Format != circuitfile.Other {
		return circuitKinds[f.Format], whole, nil
	}

	// The whole file is read only if its start does not settle the kind.
	guess := detect(head, o)
	if guess.needsMore && len(head) == headBytes {
		text, err := source.ReadAll(whole, o.Name, o.Limits.DocumentBytes, "DocumentBytes")
		if err != nil {
			return "", nil, err
		}
		guess = detect(text, o)
		whole = strings.NewReader(text)
	}

	if guess.kind == "" {
		return "", nil, guess.whyNot
	}
	return guess.kind, whole, nil
}

// A guess is a kind, or else the reason why there is none.
type guess struct {
	kind      Kind
	whyNot    error
	needsMore bool // more of the file could change it
}

func detect(head string, o Options) guess {
	named := byName(o.Name)
	if strings.HasPrefix(head, "PK") && strings.Contains(head, "modelDescription.xml") {
		return guess{kind: System}
	}

	// Only a table may be compressed.
	doc, err := source.Decode(head, o.Name, diag.NewList(1))
	if err != nil && !strings.HasPrefix(head, source.GzipMagic) {
		return guess{kind: named, whyNot: err}
	}

	text := circuitfile.SkipComments(doc.Text)
	if strings.HasPrefix(text, "<") && !source.IsConflictMarker(text) {
		return guess{kind: System}
	}

	// What is neither XML nor an object is a table, or else broken JSON if its name says so.
	if !strings.HasPrefix(text, "{") {
		kind, err := byColumns(head, named, o)
		if kind != "" {
			return guess{kind: kind}
		}
		if !strings.EqualFold(path.Ext(o.Name), ".json") {
			return guess{kind: named, whyNot: err}
		}
	}

	kind, err := byMembers(doc, o.Limits)
	switch {
	case kind != "":
		return guess{kind: kind}
	case named == "" || named == Activity || named == Network: // a document is no table
		return guess{whyNot: err, needsMore: true}
	}
	return guess{kind: named}
}
