package blocks

import (
	"maps"
	"slices"
)

// These are filled in by init, since a definition leads back to them.
var library, sources map[string]definition

func init() {
	sources = sourceBlocks()
	maps.Copy(sources, noiseBlocks())

	library = maps.Clone(sources)
	for _, family := range []map[string]definition{
		algebraicBlocks(), logicBlocks(), functionBlocks(), tableBlocks(), dynamicBlocks(),
		linearBlocks(), filterBlocks(), sampledBlocks(), switchingBlocks(), recorderBlocks(),
		chemicalBlocks(),
	} {
		maps.Copy(library, family)
	}
}

// Classes returns the names of the blocks that can be compiled.
func Classes() []string { return slices.Sorted(maps.Keys(library)) }

// IsSource reports whether an input can take the place of a block of this class.
func IsSource(class string) bool {
	_, isSource := sources[class]
	return isSource
}
