package pvm

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/expr"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/textio"
)

// WritePython writes a script that runs the model on PathSim, and returns the
// model's warnings. If the model has errors, it writes nothing and returns all
// its diagnostics as the error.
//
// The script holds the model's parameters and code context, which are Python
// and can do whatever Python can. Names are only ever written as text.
//
// A type that the registry lacks is imported from the model's toolbox if it
// requires exactly one, and is otherwise an error.
func (m *Model) WritePython(w io.Writer, opts *Options) (warnings simformats.Diagnostics, err error) {
	r, err := resolve(m, opts)
	if err != nil {
		return nil, err
	}
	s := script{namer: r.nameVariables(), imports: map[string]map[string]bool{}}
	r.addWarnings(s.namer)
	s.collectImports()
	s.checkBusSize()
	if err := r.problems.Err(); err != nil {
		return nil, err
	}
	s.buf = make([]byte, 0, 1024+len(m.CodeContext.Code)+128*len(r.flat.Blocks))
	s.write()
	return r.problems.Sorted(), textio.Write(w, s.buf)
}

type script struct {
	*namer
	imports map[string]map[string]bool // the classes of each module
	buf     []byte
}

func (s *script) print(parts ...string) {
	for _, part := range parts {
		s.buf = append(s.buf, part...)
	}
}

func (s *script) collectImports() {
	var toolbox Toolbox
	if len(s.model.Toolboxes) == 1 {
		toolbox = s.model.Toolboxes[0]
	}
	modules := map[string]string{}
	add := func(class *Class, typeName, fallback string, owner func() fmt.Stringer, at Source) {
		name, module := className(class, typeName), fallback
		if class != nil {
			module = class.Import
		}
		other, known := modules[name]
		switch {
		case known && other == module:
		case module == "":
			s.errorf(at, "no-import", "nothing says where to import the type %q of %v from; add it to a registry file, or require exactly one toolbox",
				typeName, owner())
		case known:
			s.errorf(at, "no-import", "%v needs the class %q from %q, and the model already has one from %q", owner(), name, module, other)
		case !expr.IsIdentifier(name) || slices.ContainsFunc(strings.Split(module, "."), func(part string) bool { return !expr.IsIdentifier(part) }):
			s.errorf(at, "no-import", "%v needs %q from %q, and those are not Python names", owner(), name, module)
		default:
			if modules[name] = module; s.imports[module] == nil {
				s.imports[module] = map[string]bool{}
			}
			s.imports[module][name] = true
		}
	}
	for i := range s.flat.Blocks {
		b := &s.flat.Blocks[i]
		add(b.Class, b.Type, toolbox.ImportPath, func() fmt.Stringer { return place{b.Subsystem, b.Node.Name} }, b.Node.Source)
	}
	for _, e := range s.flat.Events {
		add(e.Class, e.Event.Type, cmp.Or(toolbox.EventsImportPath, toolbox.ImportPath),
			func() fmt.Stringer { return place{e.Subsystem, e.Event.Name} }, e.Event.Source)
	}
	add(nil, s.flat.Settings.Solver, "pathsim.solvers", func() fmt.Stringer { return settingsOwner{} }, s.model.Settings.Source)
}

func (s *script) write() {
	// The name is not on the first two lines, where a comment can set the encoding.
	s.print("#!/usr/bin/env python3\n# A PathSim simulation, generated from a PathView model.\n",
		"# Model: ", textio.Printable(s.model.Metadata.Name), "\n\n",
		"import numpy as np\nimport matplotlib.pyplot as plt\n\nfrom pathsim import Simulation, Connection")
	if len(s.scopes) > 1 {
		s.print(", Subsystem, Interface")
	}
	for _, module := range slices.Sorted(maps.Keys(s.imports)) {
		s.print("\nfrom ", module, " import ", strings.Join(slices.Sorted(maps.Keys(s.imports[module])), ", "))
	}
	s.print("\n")
	if code := strings.TrimSpace(source.NormalizeLines(s.model.CodeContext.Code)); code != "" {
		s.print("\n# Code context\n\n", code, "\n")
	}

	root := s.scopes[0]
	blocks, connections, events := s.free("blocks"), s.free("connections"), s.free("events")
	s.print("\n# Blocks\n\n")
	s.writeBlocks(root)
	s.print("\n", blocks, " = ")
	s.writeBlockList(root, "")
	s.print("\n\n# Connections\n\n", connections, " = ")
	s.writeConnections(root, "")
	s.print("\n\n# Events\n\n")
	s.writeEvents(root)
	s.print(events, " = ")
	s.writeEventList(root, "")

	settings := s.flat.Settings
	s.print("\n\n# Simulation\n\nsim = Simulation(\n    ", blocks, ",\n    ", connections, ",\n    ", events, ",\n",
		"    Solver=", lastName(settings.Solver), ",\n")
	for _, a := range []struct {
		keyword string
		Arg
	}{
		{"dt", settings.Dt}, {"dt_min", settings.DtMin}, {"dt_max", settings.DtMax},
		{"tolerance_lte_rel", settings.Rtol}, {"tolerance_lte_abs", settings.Atol}, {"tolerance_fpi", settings.Ftol},
	} {
		if a.Python != "None" {
			s.print("    ", a.keyword, "=", s.argument(a.Python), ",\n")
		}
	}
	adaptive := "False"
	if settings.Adaptive {
		adaptive = "True"
	}
	s.print(")\n\nif __name__ == \"__main__\":\n    sim.run(duration=", s.argument(settings.Duration.Python), ", adaptive=", adaptive, ")\n",
		"    sim.plot()\n    plt.show()\n")
}

// argument returns an expression in a form that is exactly one argument.
func (s *script) argument(python string) string {
	switch e := s.evaluate(python); {
	case e.parsed == nil:
		// Left out, it would silently become the default. This way the script
		// compiles, and Python has the last word on it.
		return "eval(" + strconv.Quote(python) + ")"
	case e.parsed.NeedsParentheses:
		return "(" + source.NormalizeLines(python) + "\n)"
	}
	return python
}

func (s *script) writeCall(variable, class string, args []Arg) {
	s.print(variable, " = ", class, "(")
	for i, a := range args {
		if i > 0 {
			s.print(", ")
		}
		if expr.IsIdentifier(a.Name) {
			s.print(a.Name, "=", s.argument(a.Python))
		} else {
			s.print("**{", strconv.Quote(a.Name), ": ", s.argument(a.Python), "}")
		}
	}
	s.print(")\n")
}

// members yields a graph's vertices in PathView's order, on which the last
// digits of a simulation depend: the root has its subsystems first.
func (sc *scope) members(yield func(*vertex) bool) {
	first := interfaceRole
	if sc.owner == nil {
		first = subsystemRole
	}
	for _, early := range []bool{true, false} {
		for i := range sc.vertices {
			if v := &sc.vertices[i]; v.variable != "" && (v.role == first) == early && !yield(v) {
				return
			}
		}
	}
}

func (s *script) writeBlocks(sc *scope) {
	for v := range sc.members {
		switch v.role {
		case interfaceRole:
			s.writeCall(v.variable, TypeInterface, nil)
		case subsystemRole:
			s.print("# Subsystem: ", textio.Printable(v.Name), "\n")
			s.writeBlocks(v.inner)
			s.writeEvents(v.inner)
			s.print(v.variable, " = Subsystem(\n    blocks=")
			s.writeBlockList(v.inner, "    ")
			s.print(",\n    connections=")
			s.writeConnections(v.inner, "    ")
			s.print(",\n    events=")
			s.writeEventList(v.inner, "    ")
			s.print(",\n)\n\n")
		default:
			b := &s.flat.Blocks[v.block]
			s.writeCall(v.variable, className(b.Class, b.Type), b.Args)
		}
	}
}

func (s *script) writeEvents(sc *scope) {
	for _, i := range sc.events {
		e := s.flat.Events[i]
		s.writeCall(s.events[i], className(e.Class, e.Event.Type), e.Args)
	}
}

func (s *script) writeBlockList(sc *scope, indent string) {
	s.print("[")
	for v := range sc.members {
		s.print("\n    ", indent, v.variable, ",")
	}
	s.closeList(indent)
}

func (s *script) writeEventList(sc *scope, indent string) {
	s.print("[")
	for _, i := range sc.events {
		s.print("\n    ", indent, s.events[i], ",")
	}
	s.closeList(indent)
}

func (s *script) closeList(indent string) {
	if s.buf[len(s.buf)-1] != '[' {
		s.print("\n", indent)
	}
	s.print("]")
}
