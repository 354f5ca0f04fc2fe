package fmi

import (
	"cmp"

	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/xmlscan"
)

// A Build says how an FMU's sources are compiled. Its paths start in the FMU's
// folder "sources".
type Build struct {
	Files       []string
	Includes    []string
	Definitions []string // as NAME or NAME=value
}

// ReadBuild reads a buildDescription.xml. Of the configurations for this platform
// or for all, it returns the first for the model, or failing that the very first:
// some of the Reference FMUs name another model there.
func ReadBuild(doc source.Document, maxDepth int, identifier, platform string) (Build, error) {
	var first, named *Build
	current := new(Build)

	_, err := xmlscan.Walk(doc, maxDepth, func(e *xmlscan.Element, closing bool) {
		switch {
		case closing:
		case e.In("SourceFileSet"):
			current.read(e)
		case e.Name == "BuildConfiguration":
			// The files of a configuration for another platform go into a build that no one keeps.
			current = new(Build)
			if e.Attr("platform") != "" && e.Attr("platform") != platform {
				return
			}
			first = cmp.Or(first, current)
			if e.Attr("modelIdentifier") == identifier {
				named = cmp.Or(named, current)
			}
		}
	})
	return *cmp.Or(named, first, new(Build)), err
}

func (b *Build) read(e *xmlscan.Element) {
	name := e.Attr("name")
	switch e.Name {
	case "SourceFile":
		b.Files = append(b.Files, name)
	case "IncludeDirectory":
		b.Includes = append(b.Includes, name)
	case "PreprocessorDefinition":
		if value, ok := e.LookUp("value"); ok {
			name += "=" + value
		}
		if !isTrue(e.Attr("optional")) {
			b.Definitions = append(b.Definitions, name)
		}
	}
}
