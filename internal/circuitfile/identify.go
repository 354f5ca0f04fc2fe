// Package circuitfile tells the files of SONATA and BlueConfig simulations apart, and
// parses those that are text. What they mean is the job of package visimpl/circuit.
package circuitfile

import (
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/hdf5"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
)

// A Format is a layout of file, in the words of a message.
type Format string

// The formats. The first five are HDF5.
const (
	Spikes    Format = "a SONATA spike file"
	Nodes     Format = "a SONATA node file"
	Recorders Format = "an HDF5 activity"
	Cells     Format = "an HDF5 network"
	MVD3      Format = "an MVD3 circuit"

	MVD2             Format = "an MVD2 circuit"
	Targets          Format = "a targets file"
	BlueConfig       Format = "a BlueConfig"
	NodeSets         Format = "a SONATA node sets file"
	CircuitConfig    Format = "a SONATA circuit config"
	SimulationConfig Format = "a SONATA simulation config"

	Other Format = "" // perhaps a table
)

// A File is an input whose format is known.
type File struct {
	Name   string
	Format Format
	Reader io.Reader    // of all of it
	Root   *hdf5.Object // if it is HDF5
}

const headBytes = 256 << 10

// Identify finds the format of what r holds. If r is like a file, it is left as it is.
// Otherwise HDF5 is read into memory, since it cannot be read in order.
func Identify(r io.Reader, name string, limits simformats.Limits) (*File, error) {
	head, r, err := source.Peek(r, headBytes)
	if err != nil {
		return nil, err
	}
	f := &File{Name: name, Reader: r}

	whole, isFile := source.Section(r)
	if !isFile {
		whole = sectionOf(head)
	}
	if _, isHDF5 := hdf5.Find(whole, whole.Size()); !isHDF5 {
		f.Format = formatOfText(head, name, limits)
		return f, nil
	}

	if !isFile {
		all, err := source.ReadAll(r, name, limits.DocumentBytes, "DocumentBytes")
		if err != nil {
			return nil, err
		}
		whole = sectionOf(all)
		f.Reader = whole
	}
	return f, f.openHDF5(whole)
}

func sectionOf(text string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(text), 0, int64(len(text)))
}

func (f *File) openHDF5(r *io.SectionReader) error {
	var err error
	f.Root, err = hdf5.Open(r, r.Size(), f.Name)
	if err != nil {
		return err
	}

	positions, err := f.Root.Dataset("cells/positions")
	if err != nil {
		return err
	}
	if positions != nil {
		// The two have the same dataset, and MVD3 has no column of GIDs.
		f.Format = Cells
		if positions.Width() == 3 {
			f.Format = MVD3
		}
		return nil
	}

	for _, layout := range []struct {
		group  string
		format Format
	}{{"spikes", Spikes}, {"nodes", Nodes}, {"recorders/soma_spikes", Recorders}} {
		group, err := f.Root.Member(layout.group)
		if err != nil {
			return err
		}
		if group != nil {
			f.Format = layout.format
			return nil
		}
	}

	names, err := f.Root.Names()
	if err != nil {
		return err
	}
	return diag.Errorf(diag.Start(f.Name), "wrong-kind",
		"this HDF5 file has none of /spikes, /nodes, /cells/positions and /recorders/soma_spikes; its top level has: %s",
		strings.Join(names, ", "))
}

var (
	runSection   = regexp.MustCompile(`(?m)^\s*Run[ \t]+[^\s{]+\s*(#.*\s*)*\{`)
	firstTarget  = regexp.MustCompile(`^\s*(#.*\s*)*Target\s+\w+\s+[^\s{]+\s*(#.*\s*)*\{`)
	neuronsTitle = regexp.MustCompile(`(?m)^\s*Neurons Loaded\s*$`)
)

func formatOfText(head, name string, limits simformats.Limits) Format {
	name = strings.ToLower(filepath.Base(name))

	doc, err := source.Decode(head, name, diag.NewList(1))
	if err != nil {
		return formatOfName(name)
	}

	has := func(word string, pattern *regexp.Regexp) bool {
		return strings.Contains(doc.Text, word) && pattern.MatchString(source.NormalizeLines(doc.Text))
	}
	switch {
	case strings.HasPrefix(SkipComments(doc.Text), "{"):
		return formatOfJSON(doc, name, limits)
	case has("Target", firstTarget):
		return Targets
	case has("Run", runSection):
		return BlueConfig
	case has("Neurons Loaded", neuronsTitle):
		return MVD2
	}
	return formatOfName(name)
}

// formatOfName lets a broken file go to the parser that can say what is wrong with it.
func formatOfName(name string) Format {
	switch {
	case name == "blueconfig" || name == "circuitconfig":
		return BlueConfig
	case strings.HasSuffix(name, ".target"):
		return Targets
	case strings.HasSuffix(name, ".mvd2"):
		return MVD2
	}
	return Other
}

// usualRules are attributes by which node sets are known when the file's name is no help.
var usualRules = []string{
	"population", "node_id", "gids", "node_type_id", "model_type", "model_name", "pop_name",
	"populations", "node_ids", "ei", "location", "layer", "region", "mtype", "etype",
	"synapse_class",
}

func formatOfJSON(doc source.Document, name string, limits simformats.Limits) Format {
	var members []simformats.Member
	note := func(key string) { members = append(members, simformats.Member{Name: key}) }
	has := func(keys ...string) bool {
		return slices.ContainsFunc(keys, func(key string) bool {
			return source.HasMember(members, key)
		})
	}

	hasRule, hasOnlySets := false, true
	each := func(v *json5.Value) {
		note(v.Key)
		hasOnlySets = hasOnlySets && (v.Kind == jsonio.Object || v.Kind == jsonio.Array)
		hasRule = hasRule || slices.ContainsFunc(usualRules, func(rule string) bool {
			return v.Member(rule) != nil
		})
	}
	// The head may end anywhere, and what comes before that is enough.
	_, _, _ = json5.Parse(doc, json5.Options{MaxDepth: limits.Depth, Each: each, Unfinished: note})

	otherKind, _ := source.KindOf(members)
	isNamedSets := strings.Contains(strings.ReplaceAll(name, "_", ""), "nodeset")
	switch {
	case has("header", "Header", "subsets", "graph"):
		return Other
	case hasOnlySets && isNamedSets:
		return NodeSets
	case otherKind != "":
		return Other
	case has("simulation", "run", "output") && has("network", "networks", "manifest"):
		return SimulationConfig
	case has("run") && !hasRule:
		return SimulationConfig
	case has("networks", "network") && !hasRule:
		return CircuitConfig
	case hasOnlySets && hasRule:
		return NodeSets
	}
	return Other
}

// SkipComments returns text from its first character that is no comment.
func SkipComments(text string) string {
	for {
		text = strings.TrimSpace(text)
		switch {
		case strings.HasPrefix(text, "/*"):
			_, text, _ = strings.Cut(text, "*/")
		case strings.HasPrefix(text, "#") || strings.HasPrefix(text, "//"):
			end := strings.IndexAny(text, "\r\n")
			if end < 0 {
				return ""
			}
			text = text[end:]
		default:
			return text
		}
	}
}
