package source

import (
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// The first row with a member that the file has decides.
var kinds = []struct{ member, kind, description string }{
	{"graph", "model", "a PathView model"},
	{"content", "component", "a PathView component"},
	{"Simulators", "system", "a system structure"},
	{"base", "cases", "a cases file"},
	{"subsets", "subsets", "a subsets file"},
	{"timeframes", "subsets", "a subsets file"},
	{"groups", "groups", "a groups file"},
	{"positions", "cameras", "a cameras file"},
	{"edges", "model", "a model from before PathView 1.0"},
	{"simulationSettings", "model", "a PathView model"},
	{"codeContext", "model", "a PathView model"},
	{"blocks", "registry", "a block registry"},
}

// HasMember reports whether one of the members has this name.
func HasMember(members []simformats.Member, name string) bool {
	return slices.ContainsFunc(members, func(m simformats.Member) bool { return m.Name == name })
}

// KindOf returns the kind of file that has these top-level members, and the
// same in words. Both are empty if it is none that we know.
func KindOf(members []simformats.Member) (kind, description string) {
	for _, k := range kinds {
		if HasMember(members, k.member) {
			return k.kind, k.description
		}
	}
	return "", ""
}

// Mismatch returns the error for a file that lacks the member which every file
// of the wanted kind has. Its other members may say what it is instead.
func Mismatch(pos simformats.Position, wanted, member string, others []simformats.Member) error {
	if _, found := KindOf(others); found != "" && found != wanted {
		return diag.Errorf(pos, "wrong-kind",
			"this is %s, not %s: it has no %q", found, wanted, member)
	}
	return diag.Errorf(pos, "missing-member",
		"%q is missing or of the wrong type, and %s must have it", member, wanted)
}
