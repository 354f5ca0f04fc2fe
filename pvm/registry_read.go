package pvm

import (
	"io"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
)

// ReadRegistry reads a registry file as PathView generates it, and returns it
// merged over [DefaultRegistry]. A class that both have keeps what only the
// default knows: its ports, its feedthrough and its old names.
func ReadRegistry(r io.Reader, opts *Options) (*Registry, error) {
	in, err := newInput(r, opts)
	if err != nil {
		return nil, err
	}

	file, problems, err := decode(in, registryCodec, func() *registryFile {
		return &registryFile{Registry: DefaultRegistry()}
	})
	switch {
	case err != nil:
		return nil, err
	case problems.Err() != nil:
		return nil, problems
	case file.source.Layout == 0: // it has neither blocks nor events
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
	type entry = registryEntry
	channels := listOf(channelCodec())
	buses := mapOf(jsonio.Array, func(d *decoder, _ string, _ []Channel) []Channel {
		var list []Channel
		channels.read(d, &list)
		return list
	})

	entryCodec := objectOf(func(v *entry) (extra, *Source) { return &v.extra, &v.source },
		member(classMember, optional, text, func(v *entry) *string { return &v.Name }),
		member("importPath", essential, text, func(v *entry) *string { return &v.Import }),
		member("params", optional, listOf(&text), func(v *entry) *[]string { return &v.Params }),
		member("inputBuses", optional, buses, func(v *entry) *map[string][]Channel { return &v.InputBuses }),
		member("outputBuses", optional, buses, func(v *entry) *map[string][]Channel { return &v.OutputBuses }),
	)

	return mapOf(jsonio.Object, func(d *decoder, name string, old Class) Class {
		e := entry{Class: Class{Name: name}}
		entryCodec.read(d, &e)

		// A registry file cannot say these things, so they carry over from the same class.
		if old.Name == e.Name && rootModule(old.Import) == rootModule(e.Import) {
			e.Inputs = old.Inputs
			e.Outputs = old.Outputs
			e.Feedthrough = old.Feedthrough
			e.OldNames = old.OldNames
		}
		return e.Class
	})
}

// mapOf only reads. Its function gets the name of each member, and what the map had for it.
func mapOf[V any](kind jsonio.Kind, read func(d *decoder, name string, old V) V) codec[map[string]V] {
	readAll := func(d *decoder, all *map[string]V) (misfit string) {
		if *all == nil {
			*all = map[string]V{}
		}
		for name := range d.Members {
			if found := d.Kind(); found != kind {
				d.problems.Errorf(d.Position(), "wrong-type",
					"%q must be %s, not %s", name, kind, found)
				d.Raw()
				continue
			}
			(*all)[name] = read(d, name, (*all)[name])
		}
		return ""
	}
	return codec[map[string]V]{kind: jsonio.Object, read: readAll}
}
