package cli

import (
	"bytes"
	"compress/gzip"
	"encoding/xml"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/visimpl"
)

// A Format is a form of file that a program writes, in the words of a message.
// A new format needs a line in extensions, and a case in formatOfHead.
type Format string

// The formats.
const (
	Model      Format = "a model"
	Component  Format = "a component"
	DOT        Format = "a DOT graph"
	Script     Format = "a generated PathSim script"
	Study      Format = "a study"
	Results    Format = "results"
	Signals    Format = "a CSV table of signals" // its header starts with "time" or "case,time"
	SystemXML  Format = "a system in XML"
	SystemJSON Format = "a system in JSON"
	JUnit      Format = "a JUnit report"
	Spikes     Format = "a CSV table of spikes"
	Network    Format = "a CSV table of positions"
	Rates      Format = "a CSV table of rates"
	Subsets    Format = "ViSimpl's subsets"
	Groups     Format = "ViSimpl's groups"
	Cameras    Format = "ViSimpl's cameras"
	SVG        Format = "an SVG picture"
	PNG        Format = "a PNG picture"
)

// What else a file may hold. No program writes these.
const (
	recording Format = "spikes in a form that is not written here"
	circuits  Format = "part of a circuit, in a form that is not written here"
	nothing   Format = "nothing"
	unknown   Format = "something else"
)

// extensions has those that suit each format.
var extensions = map[Format][]string{
	Model:      {"pvm", "json"},
	Component:  {"blk", "sub", "json"},
	DOT:        {"dot", "gv"},
	Script:     {"py", "pyw"},
	Study:      {"cases", "js5", "json5", "json"},
	Results:    {"js5", "json5", "json"},
	Signals:    {"csv"},
	SystemXML:  {"xml"},
	SystemJSON: {"js5", "json5", "json"},
	JUnit:      {"xml", "junit"},
	Spikes:     {"csv"},
	Network:    {"csv"},
	Rates:      {"csv"},
	Subsets:    {"json"},
	Groups:     {"json"},
	Cameras:    {"json"},
	SVG:        {"svg"},
	PNG:        {"png"},
}

// plainExtensions promise no format.
var plainExtensions = []string{"txt", "dat", "out", "tmp", "new", "bak"}

// suits reports whether a file's name leads no one to expect another format.
func (f Format) suits(name string) bool {
	extension := Extension(name)
	isWord := extension != "" && 'a' <= extension[0] && extension[0] <= 'z' // not run.1, or dt0.5ms
	return !isWord || slices.Contains(plainExtensions, extension) ||
		slices.Contains(extensions[f], extension)
}

// formatOfFile tells what a file holds by its content alone, since a name that was
// given by mistake is what the guard is for.
func formatOfFile(name string) (Format, error) {
	const headBytes = 1 << 20

	file, err := os.Open(name)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()

	var content io.Reader = io.NewSectionReader(file, 0, 1<<62)
	if inflated, err := gzip.NewReader(file); err == nil {
		content = inflated
	}
	head, err := io.ReadAll(io.LimitReader(content, headBytes))
	if err != nil {
		return "", err
	}

	if len(head) == 0 {
		return nothing, nil
	}
	if format := formatOfHead(string(head)); format != "" {
		return format, nil
	}
	return formatOfDocument(io.MultiReader(bytes.NewReader(head), content)), nil
}

// formatOfHead knows the formats that show in their first lines, and returns "" for others.
func formatOfHead(head string) Format {
	const scriptTitle = "\n# A PathSim simulation, generated"

	firstLine, _, _ := strings.Cut(head, "\n")
	switch {
	case strings.HasPrefix(head, "\x89PNG"):
		return PNG
	case strings.HasPrefix(head, "digraph "):
		return DOT
	case strings.HasPrefix(head, "#!") && strings.Contains(head, scriptTitle):
		return Script
	case strings.HasPrefix(strings.TrimLeft(head, "\ufeff \t\r\n"), "<"):
		return formatOfXML(head)
	case strings.HasPrefix(firstLine, "subset,neurons,"):
		return Rates
	case isHeaderOfSignals(firstLine):
		return Signals
	case hasOnlyOurRows(head, 1):
		return Spikes
	case hasOnlyOurRows(head, 3):
		return Network
	}
	return ""
}

func formatOfXML(head string) Format {
	decoder := xml.NewDecoder(strings.NewReader(head))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for {
		token, err := decoder.Token()
		if err != nil {
			return unknown
		}
		root, isElement := token.(xml.StartElement)
		if !isElement {
			continue
		}

		switch root.Name.Local {
		case "svg":
			return SVG
		case "testsuites", "testsuite":
			return JUnit
		case "OspSystemStructure":
			return SystemXML
		}
		return unknown
	}
}

// isHeaderOfSignals is false for "time,gid", which heads a recording of spikes.
func isHeaderOfSignals(line string) bool {
	columns := strings.Split(strings.TrimPrefix(line, "case,"), ",")
	stated := StatedKind("", &visimpl.Options{Columns: columns})
	return columns[0] == "time" && stated != filekind.Activity
}

// hasOnlyOurRows reports whether each line is a GID and so many values, digit for digit
// as package visimpl writes them. The last line may be cut short.
func hasOnlyOurRows(head string, values int) bool {
	wholeLines := head[:strings.LastIndexByte(head, '\n')+1]

	// The first time may have a decimal point that only keeps it from being taken for a GID.
	first, rest, _ := strings.Cut(wholeLines, "\n")
	for line := range strings.Lines(strings.TrimSuffix(first, ".0") + "\n" + rest) {
		cells := strings.Split(strings.TrimSuffix(line, "\n"), ",")
		gid, err := strconv.ParseUint(cells[0], 10, 32)
		if err != nil || len(cells) != 1+values || strconv.FormatUint(gid, 10) != cells[0] {
			return false
		}

		for _, cell := range cells[1:] {
			value, err := strconv.ParseFloat(cell, 32)
			if err != nil || strconv.FormatFloat(value, 'f', -1, 32) != cell {
				return false
			}
		}
	}
	return true
}

// documentFormats has the formats that are told by the members of a JSON or JSON5 object.
var documentFormats = map[filekind.Kind]Format{
	filekind.Model:     Model,
	filekind.Component: Component,
	filekind.Cases:     Study,
	filekind.Results:   Results,
	filekind.System:    SystemJSON,
	filekind.Subsets:   Subsets,
	filekind.Groups:    Groups,
	filekind.Cameras:   Cameras,
}

func formatOfDocument(content io.Reader) Format {
	// HDF5 would be read whole into memory, only to be refused.
	start := make([]byte, 4)
	n, _ := io.ReadFull(content, start)
	if string(start) == "\x89HDF" {
		return "HDF5"
	}
	if bytes.HasPrefix(start, []byte("PK")) {
		return "an FMU or another archive"
	}

	in := &Input{Reader: io.MultiReader(bytes.NewReader(start[:n]), content)}
	err := in.detect()
	switch {
	case err != nil:
		return unknown
	case in.Kind == filekind.Activity:
		return recording
	case in.Kind == filekind.Network || in.IsCircuit:
		return circuits
	case documentFormats[in.Kind] == "":
		return unknown
	}
	return documentFormats[in.Kind]
}
