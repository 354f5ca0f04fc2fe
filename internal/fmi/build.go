package fmi

import (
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

// ReadBuild reads a buildDescription.xml. It returns the first configuration
// for the model that is meant for this platform or for all.
func ReadBuild(doc source.Document, maxDepth int, identifier, platform string) (Build, error) {
	var build Build
	var chosen *xmlscan.Element

	_, err := xmlscan.Walk(doc, maxDepth, func(e *xmlscan.Element, closing bool) {
		if closing {
			return
		}
		if e.Name == "BuildConfiguration" && chosen == nil {
			fits := e.Attr("platform") == "" || e.Attr("platform") == platform
			if fits && e.Attr("modelIdentifier") == identifier {
				chosen = e
			}
		}
		if e.In("SourceFileSet") && chosen != nil && e.Parent.Parent == chosen {
			build.read(e)
		}
	})
	return build, err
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
