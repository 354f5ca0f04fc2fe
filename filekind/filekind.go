// Package filekind tells the kinds of simulation file apart, so that a program
// can pick the reader. Content decides, and the name helps where it does not.
package filekind

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"path"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/table"
)

// A Kind is a kind of file.
type Kind string

// The kinds, each with its reader.
const (
	Model     Kind = "model"     // pvm.Read
	Component Kind = "component" // pvm.ReadComponent
	Registry  Kind = "registry"  // pvm.ReadRegistry
	Cases     Kind = "cases"     // cases.Read
	Results   Kind = "results"   // cases.ReadResults
	System    Kind = "system"    // cases.ReadSystem
	Activity  Kind = "activity"  // visimpl.ReadActivity
	Network   Kind = "network"   // visimpl.ReadNetwork
	Subsets   Kind = "subsets"   // visimpl.ReadSubsets
	Groups    Kind = "groups"    // visimpl.ReadGroups
	Cameras   Kind = "cameras"   // visimpl.ReadCameras
)

// Options adjust [Detect]. Nil, like a zero field, means the default.
type Options struct {
	// Name is the file's name. The default is that of an [os.File].
	Name string

	Limits simformats.Limits
}

const headBytes = 256 << 10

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
	o.Name, o.Limits = source.Name(r, o.Name), o.Limits.WithDefaults()
	start, err := io.ReadAll(io.LimitReader(source.Progressing(r), headBytes))
	if err != nil {
		return "", nil, err
	}
	whole := io.MultiReader(bytes.NewReader(start), r)
	if s, ok := r.(io.Seeker); ok {
		if _, err := s.Seek(-int64(len(start)), io.SeekCurrent); err == nil {
			whole = r
		}
	}
	kind, readOn, unknown := detect(string(start), o)
	if readOn && len(start) == headBytes {
		text, err := source.ReadAll(whole, o.Name, o.Limits.DocumentBytes, "DocumentBytes")
		if err != nil {
			return "", nil, err
		}
		kind, _, unknown = detect(text, o)
		whole = strings.NewReader(text)
	}
	if kind == "" {
		return "", nil, unknown
	}
	return kind, whole, nil
}

// detect returns a kind or else an error, and whether more of the file could
// change that.
func detect(head string, o Options) (kind Kind, readOn bool, err error) {
	named := byName(o.Name)
	if strings.HasPrefix(head, "PK") && strings.Contains(head, "modelDescription.xml") {
		return System, false, nil
	}
	doc, err := source.Decode(head, o.Name, diag.NewList(1))
	text := skipComments(doc.Text)
	switch {
	case err != nil && !strings.HasPrefix(head, source.GzipMagic):
		return named, false, err
	case strings.HasPrefix(text, "<") && !source.IsConflictMarker(text):
		return System, false, nil
	case !strings.HasPrefix(text, "{"):
		if kind, err = byColumns(head, named, o); kind != "" || !strings.EqualFold(path.Ext(o.Name), ".json") {
			return cmp.Or(kind, named), false, err
		}
	}
	if kind, err = byMembers(doc, o.Limits); kind != "" {
		return kind, false, nil
	} else if named == Activity || named == Network {
		named = ""
	}
	return named, named == "", err
}

// byColumns tells a table by its head. The name decides where that could be either.
func byColumns(head string, named Kind, o Options) (Kind, error) {
	open := func(network bool) (*table.Table, error) {
		return table.Open(context.Background(), strings.NewReader(head), table.Config{Name: o.Name, Network: network, Limits: o.Limits})
	}
	_, notActivity := open(false)
	network, notNetwork := open(true)
	switch name := baseName(o.Name); {
	case notNetwork != nil && notActivity != nil:
		return "", notActivity
	case notNetwork != nil, notActivity == nil && named != Network:
		return Activity, nil
	case network.IsBare() && named != Network && (strings.Contains(name, "spike") || strings.Contains(name, "activity")):
		return Activity, nil // perhaps with decimal commas; its reader refuses it, and says why
	}
	return Network, nil
}

func baseName(name string) string {
	return strings.TrimSuffix(strings.ToLower(name[strings.LastIndexAny(name, `/\`)+1:]), ".gz")
}

func byName(name string) Kind {
	name = baseName(name)
	switch path.Ext(name) {
	case ".pvm":
		return Model
	case ".blk", ".sub":
		return Component
	case ".cases":
		return Cases
	case ".js5":
		return Results
	case ".xml", ".fmu":
		return System
	case ".csv", ".tsv", ".dat", ".gdf":
		if strings.Contains(name, "network") || strings.Contains(name, "position") {
			return Network
		}
		return Activity
	}
	return ""
}
