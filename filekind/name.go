package filekind

import (
	"path"
	"strings"
)

// baseName returns a file's name in lower case, without its folder and without ".gz".
func baseName(name string) string {
	name = name[strings.LastIndexAny(name, `/\`)+1:]
	return strings.TrimSuffix(strings.ToLower(name), ".gz")
}

// byName returns the kind that a file's name suggests, or "".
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
