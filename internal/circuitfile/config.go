package circuitfile

import (
	"regexp"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
)

// A Config is one of SONATA's JSON files.
type Config struct {
	File string
	Root json5.Value

	manifest map[string]string // by name, without the $
}

// ParseConfig parses a config or a node sets file.
func ParseConfig(doc source.Document, limits simformats.Limits) (*Config, error) {
	root, _, err := json5.Parse(doc, json5.Options{
		MaxDepth: limits.Depth,
		Budget:   source.NewBudget(doc, limits),
	})
	if err != nil {
		return nil, err
	}
	c := &Config{File: doc.File, Root: root}
	if root.Kind != jsonio.Object {
		return nil, c.WrongType(&root, "the file", jsonio.Object)
	}

	// BMTK defines this name itself.
	c.manifest = map[string]string{"configdir": ownFolder}
	if manifest := root.Member("manifest"); manifest != nil {
		for _, entry := range manifest.Kids {
			c.manifest[strings.Trim(entry.Key, "${}")] = entry.Text
		}
	}
	return c, nil
}

// Position returns that of a value.
func (c *Config) Position(v *json5.Value) simformats.Position {
	return simformats.Position{File: c.File, Line: int(v.At.Line), Column: int(v.At.Column)}
}

// WrongType returns the error for a value that is not of the wanted kind.
func (c *Config) WrongType(v *json5.Value, what string, wanted jsonio.Kind) error {
	return diag.Errorf(c.Position(v), "wrong-type", "%s must be %s, not %s", what, wanted, v.Kind)
}

// Get returns a member of an object, which must be of a kind. It returns nil if the
// object is nil, or the member is missing or null.
func (c *Config) Get(object *json5.Value, name string, kind jsonio.Kind) (*json5.Value, error) {
	if object == nil {
		return nil, nil
	}

	v := object.Member(name)
	switch {
	case v == nil || v.Kind == jsonio.Null:
		return nil, nil
	case v.Kind != kind:
		return nil, c.WrongType(v, `"`+name+`"`, kind)
	}
	return v, nil
}

var variable = regexp.MustCompile(`\$\{\w+\}|\$\w+`)

// ownFolder is the config's folder, spelled so that [IsAnchored] can tell it from ".".
const ownFolder = "./././."

// IsAnchored reports whether a path starts at the root or at ${configdir}. BMTK makes
// both absolute, so neither is looked for in the output folder.
func IsAnchored(path string) bool {
	return strings.HasPrefix(path, "/") || strings.HasPrefix(path, ownFolder)
}

// Path returns a member that names a file, with the manifest's names replaced.
// Its Text is empty if there is no such member.
func (c *Config) Path(object *json5.Value, name string) (Word, error) {
	const mostRounds, longest = 10, 4096

	v, err := c.Get(object, name, jsonio.String)
	if v == nil {
		return Word{}, err
	}
	path := Word{Text: v.Text, Pos: c.Position(v)}

	// A name's text may use other names. The rounds and the room end a loop among them.
	for range mostRounds + 1 {
		if !variable.MatchString(path.Text) {
			return path, nil
		}

		room := longest - len(path.Text)
		path.Text = variable.ReplaceAllStringFunc(path.Text, func(use string) string {
			text, isKnown := c.manifest[strings.Trim(use, "${}")]
			if !isKnown {
				err = diag.Errorf(path.Pos, "unknown-name", "%s is not in the manifest", use)
			}
			room -= len(text)
			if room < 0 {
				return use // the path is left unfinished, and refused below
			}
			return text
		})
		if err != nil {
			return Word{}, err
		}
	}
	return Word{}, diag.Errorf(path.Pos, "cycle",
		"the manifest's names in %q refer to each other without end, "+
			"or nest more than %d deep, or make a path of more than %d bytes",
		v.Text, mostRounds, longest)
}
