package pvm

import (
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/expr"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/textio"
)

// WritePython writes a script that runs the model on PathSim, and returns the
// model's warnings. If the model has errors, it writes nothing and returns all
// its diagnostics as the error.
//
// The script holds the model's parameters, its code context and its inline toolboxes,
// which are Python and can do whatever Python can. Names are only ever written as text.
//
// A type that the registry lacks is imported from the one toolbox of the model that
// can have it. If there is none, or there are several, that is an error.
func (m *Model) WritePython(w io.Writer, opts *Options) (warnings simformats.Diagnostics, err error) {
	r, err := resolve(m, opts)
	if err != nil {
		return nil, err
	}

	names := r.nameVariables()
	r.addWarnings(names)
	return writePython(w, names)
}

func writePython(w io.Writer, names *namer) (warnings simformats.Diagnostics, err error) {
	// The script's own problems are not the model's.
	s := script{
		namer:    names,
		problems: diag.NewList(names.Limits.Diagnostics),
		modules:  map[string]string{},
	}
	s.problems.Merge(names.problems)

	s.collectImports()
	s.checkBusSize()
	if err := s.problems.Err(); err != nil {
		return nil, err
	}

	s.buf = make([]byte, 0, 1024+len(s.model.CodeContext.Code)+128*len(s.flat.Blocks))
	s.writeHead()
	s.writeDiagram()
	return s.problems.Sorted(), textio.Write(w, s.buf)
}

type script struct {
	*namer
	problems *diag.List
	modules  map[string]string // by the class that is imported
	buf      []byte
}

func (s *script) errorf(at Source, code, format string, args ...any) {
	s.problems.Errorf(at.in(s.model.File), code, format, args...)
}

func (s *script) print(parts ...string) {
	for _, part := range parts {
		s.buf = append(s.buf, part...)
	}
}

// writeHead writes all that comes before the blocks.
func (s *script) writeHead() {
	// The name is not on the first two lines, where a comment can set the encoding.
	s.print("#!/usr/bin/env python3\n")
	s.print("# A PathSim simulation, generated from a PathView model.\n")
	s.print("# Model: ", textio.Printable(s.model.Metadata.Name), "\n\n")

	// Python wants imports from __future__ before all others.
	code := strings.TrimSpace(source.NormalizeLines(s.model.CodeContext.Code))
	future, code := splitFuture(code, s.Limits)
	s.print(future)
	s.print("import numpy as np\nimport matplotlib.pyplot as plt\n\n")
	s.writeInlineToolboxes()

	s.print("from pathsim import Simulation, Connection")
	if len(s.scopes) > 1 {
		s.print(", Subsystem, Interface")
	}
	s.print("\n")

	classes := map[string][]string{}
	for _, class := range slices.Sorted(maps.Keys(s.modules)) {
		classes[s.modules[class]] = append(classes[s.modules[class]], class)
	}
	for _, module := range slices.Sorted(maps.Keys(classes)) {
		s.print("from ", module, " import ", strings.Join(classes[module], ", "), "\n")
	}

	if code != "" {
		s.print("\n# Code context\n\n", code, "\n")
	}
}

// splitFuture takes out the imports from __future__, which must come before all others.
func splitFuture(code string, limits simformats.Limits) (future, rest string) {
	if !strings.Contains(code, "__future__") {
		return "", code
	}
	outline, err := expr.NewOutline(code, limits)
	if err != nil {
		return "", code
	}

	// A statement must be left in its place, as a semicolon may follow it.
	for _, span := range slices.Backward(outline.Future) {
		future = code[span.Start:span.End] + "\n" + future
		code = code[:span.Start] + "pass" + code[span.End:]
	}
	return future, code
}

// writeInlineToolboxes makes a module of each, as the editor does.
func (s *script) writeInlineToolboxes() {
	for _, t := range s.toolboxes {
		if t.defined == nil {
			continue
		}

		module := strconv.Quote(t.blocksModule)
		s.print("# A toolbox that the model carries\n\n")
		s.print("import sys, types\n")
		s.print("sys.modules[", module, "] = types.ModuleType(", module, ")\n")
		s.print("exec(\n    \"\"\n")
		for line := range strings.Lines(t.code) {
			s.print("    ", strconv.Quote(line), "\n")
		}
		s.print("    , sys.modules[", module, "].__dict__)\n\n")
	}
}

func (s *script) writeDiagram() {
	root := s.scopes[0]

	// The model's own code may have taken the usual names of the three lists.
	blocks, connections, events := s.unused("blocks"), s.unused("connections"), s.unused("events")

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

	s.print("\n\n# Simulation\n\nsim = Simulation(\n")
	for _, list := range []string{blocks, connections, events} {
		s.print("    ", list, ",\n")
	}
	s.writeSettings()
	s.print(")\n\n")
	s.writeMain()
}

func (s *script) writeSettings() {
	s.print("    Solver=", lastName(s.flat.Settings.Solver), ",\n")
	for _, setting := range s.settings() {
		python := setting.resolved.Python
		isLeftToPathSim := python == "None" || s.EditorDefaults && setting.written.isDefault()
		if setting.keyword != "" && !isLeftToPathSim {
			s.print("    ", setting.keyword, "=", s.argument(python), ",\n")
		}
	}
}

func (s *script) writeMain() {
	adaptive := "False"
	if s.flat.Settings.Adaptive {
		adaptive = "True"
	}

	s.print("if __name__ == \"__main__\":\n")
	s.print("    sim.run(duration=", s.argument(s.flat.Settings.Duration.Python), ", adaptive=", adaptive, ")\n")
	s.print("    sim.plot()\n")
	s.print("    plt.show()\n")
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

// members yields a graph's vertices in PathView's order, on which the last digits of a
// simulation depend. The root has its subsystems first, and a subsystem its Interface.
func (sc *scope) members(yield func(*vertex) bool) {
	first := interfaceRole
	if sc.owner == nil {
		first = subsystemRole
	}

	for i := range sc.vertices {
		if v := &sc.vertices[i]; v.role == first && !yield(v) {
			return
		}
	}
	for i := range sc.vertices {
		if v := &sc.vertices[i]; v.role != first && !v.role.isBusBlock() && !yield(v) {
			return
		}
	}
}

func (s *script) writeBlocks(sc *scope) {
	for v := range sc.members {
		switch v.role {
		case interfaceRole:
			s.writeCall(v.variable, TypeInterface, nil)
		case subsystemRole:
			s.writeSubsystem(v)
		default:
			b := &s.flat.Blocks[v.block]
			s.writeCall(v.variable, className(b.Class, b.Type), b.Args)
		}
	}
}

func (s *script) writeSubsystem(v *vertex) {
	const indent = "    "
	s.print("# Subsystem: ", textio.Printable(v.Name), "\n")
	s.writeBlocks(v.inner)
	s.writeEvents(v.inner)

	s.print(v.variable, " = Subsystem(\n    blocks=")
	s.writeBlockList(v.inner, indent)
	s.print(",\n    connections=")
	s.writeConnections(v.inner, indent)
	s.print(",\n    events=")
	s.writeEventList(v.inner, indent)
	s.print(",\n)\n\n")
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

// closeList keeps an empty list on one line.
func (s *script) closeList(indent string) {
	if s.buf[len(s.buf)-1] != '[' {
		s.print("\n", indent)
	}
	s.print("]")
}
