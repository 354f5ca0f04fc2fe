package pvm

import (
	"io"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
)

// A Registry says which Python class stands behind each type of block and event.
type Registry struct {
	Blocks  map[string]Class
	Events  map[string]Class
	Solvers []string
}

// A Class is the Python class of a block or an event.
type Class struct {
	Name            string
	Import          string   // the module that it is imported from
	Params          []string // that its constructor takes
	Inputs, Outputs int      // a number of ports, or AnyPorts or NoPorts
	Feedthrough     Feedthrough
}

// Special numbers of ports.
const (
	AnyPorts = 0
	NoPorts  = -1
)

// Feedthrough says whether a block passes its input on without delay.
type Feedthrough int

// The kinds of feedthrough.
const (
	FeedthroughUnknown Feedthrough = iota
	FeedthroughNo
	FeedthroughYes
	FeedthroughByParams // of a Class only: a Block has one of the others
)

// Block returns the class of a node type, which may be in the older form
// "pathsim.blocks.Adder".
func (r *Registry) Block(nodeType string) (Class, bool) {
	if r == nil {
		return Class{}, false
	}
	c, ok := r.Blocks[nodeType]
	if !ok {
		c, ok = r.Blocks[shortType(nodeType)]
	}
	return c, ok
}

// Event returns the class of an event type, such as "pathsim.events.Schedule".
func (r *Registry) Event(eventType string) (Class, bool) {
	if r == nil {
		return Class{}, false
	}
	c, ok := r.Events[eventType]
	if !ok {
		c, ok = r.Events[lastName(eventType)]
	}
	return c, ok
}

func lastName(dotted string) string { return dotted[strings.LastIndexByte(dotted, '.')+1:] }

func shortType(nodeType string) string {
	if strings.HasPrefix(nodeType, "pathsim") {
		return lastName(nodeType)
	}
	return nodeType
}

// Filter returns the parameters that reach the class's constructor: those that
// it takes, that are not empty, and that are not the editor's own.
func (c Class) Filter(params []Param) []Param {
	return slices.DeleteFunc(slices.Clone(params), func(p Param) bool { return !p.reaches(&c) })
}

// reaches reports whether p is passed to a class. An unknown class, which is
// nil, takes all that are set.
func (p Param) reaches(c *Class) bool {
	return p.isSet() && (c == nil || slices.Contains(c.Params, p.Name))
}

func (p Param) isSet() bool { return !strings.HasPrefix(p.Name, "_") && !p.Value.isDefault() }

// ReadRegistry reads a registry file as PathView generates it, and returns it
// merged over [DefaultRegistry]. A class that both have keeps what only the
// default knows: its ports and its feedthrough.
func ReadRegistry(r io.Reader, opts *Options) (*Registry, error) {
	in, err := newInput(r, opts)
	if err != nil {
		return nil, err
	}
	file := registryFile{Registry: DefaultRegistry()}
	problems, err := decode(in, registryCodec, &file)
	switch {
	case err != nil:
		return nil, err
	case problems.Err() != nil:
		return nil, problems
	case file.source.odd == 0:
		return nil, source.Mismatch(diag.Start(in.File), "a block registry", "blocks", file.extra)
	}
	return file.Registry, nil
}

// ReadRegistryFile calls [ReadRegistry] on the named file.
func ReadRegistryFile(name string, opts *Options) (*Registry, error) {
	return source.FromFile(name, opts, ReadRegistry)
}

// leftovers are what a registry file holds beyond its classes.
type leftovers struct {
	extra  []simformats.Member
	source Source
}

type registryFile struct {
	*Registry
	leftovers
}

type registryEntry struct {
	Class
	leftovers
}

var registryCodec = objectOf(func(v *registryFile) (extra, *Source) { return &v.extra, &v.source },
	member("blocks", optional, classes("blockClass"), func(v *registryFile) *map[string]Class { return &v.Blocks }),
	member("events", optional, classes("eventClass"), func(v *registryFile) *map[string]Class { return &v.Events }),
)

// classes reads classes over those that a map has.
func classes(classMember string) codec[map[string]Class] {
	entry := objectOf(func(v *registryEntry) (extra, *Source) { return &v.extra, &v.source },
		member(classMember, optional, text, func(v *registryEntry) *string { return &v.Name }),
		member("importPath", essential, text, func(v *registryEntry) *string { return &v.Import }),
		member("params", optional, listOf(&text), func(v *registryEntry) *[]string { return &v.Params }),
	)
	return codec[map[string]Class]{kind: jsonio.Object, read: func(d *decoder, all *map[string]Class) string {
		for name := range d.Members {
			if kind := d.Kind(); kind != jsonio.Object {
				d.problems.Errorf(d.Position(), "wrong-type", "%q must be an object, not %s", name, kind)
				d.Raw()
				continue
			}
			e := registryEntry{Class: Class{Name: name}}
			entry.read(d, &e)
			if old := (*all)[name]; old.Name == e.Name {
				e.Inputs, e.Outputs, e.Feedthrough = old.Inputs, old.Outputs, old.Feedthrough
			}
			(*all)[name] = e.Class
		}
		return ""
	}}
}
