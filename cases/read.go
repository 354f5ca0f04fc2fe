package cases

import (
	"cmp"
	"io"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
)

// Read reads a study. It has a system only if the options give one, or give an
// FS in which to find it.
func Read(r io.Reader, opts *Options) (*Study, error) { return fromReader(r, opts, readStudy) }

// ReadFile reads the named study, and the system that it refers to. A system
// that is missing is no error.
func ReadFile(name string, opts *Options) (*Study, error) { return fromFile(name, opts, readStudy) }

type studyReader struct {
	*document
	*Study
	isResults bool
}

func readStudy(l loader, r io.Reader) (*Study, error) {
	s := &Study{File: l.Name, System: l.System}
	in := studyReader{document: newDocument(l), Study: s}
	var others []simformats.Member // which may tell what else the file is
	err := in.read(r, func(v *json5.Value) {
		if len(others) < 100 {
			others = append(others, simformats.Member{Name: v.Key})
		}
		in.member(v)
	})
	switch {
	case err != nil:
		return nil, err
	case in.isResults:
		return nil, diag.Errorf(diag.Start(l.Name), "wrong-kind", "this is a results file, not a cases file: its header names a case, and has no variables")
	case s.Positions == nil:
		return nil, source.Mismatch(diag.Start(l.Name), "a cases file", "header", others)
	case source.HasMember(others, "Simulators") && s.Variables == nil:
		return nil, source.Mismatch(diag.Start(l.Name), "a cases file", Base, others)
	}
	if s.System == nil && l.tree != nil {
		if name := l.tree.Find(l.Name, s.modelFile()); name != "" {
			if s.System, err = ReadSystemFile(name, &l.Options); err != nil {
				in.problems.AddError(s.position("modelFile"), "unreadable", err)
			}
		}
	}
	s.Commented, s.Diagnostics = in.commented, in.problems.Sorted()
	return s, nil
}

func (s *Study) modelFile() string { return cmp.Or(s.ModelFile, "OspSystemStructure.xml") }

// position returns that of a header's member, or else of the header.
func (s *Study) position(member string) simformats.Position {
	return cmp.Or(s.Positions[member], s.Positions["header"], simformats.Position{File: s.File})
}

// headerTexts returns the members of the header that are plain text.
func (s *Study) headerTexts() []textMember {
	return []textMember{
		{"name", &s.Name}, {"description", &s.Description}, {"modelFile", &s.ModelFile},
		{"simulator", &s.Simulator}, {"logLevel", &s.LogLevel}, {"timeUnit", &s.TimeUnit},
	}
}

type textMember struct {
	name  string
	field *string
}

// fill reads v into the field that has its name, and reports whether one has.
func (d *document) fill(members []textMember, v *json5.Value) bool {
	i := slices.IndexFunc(members, func(m textMember) bool { return m.name == v.Key })
	if i >= 0 {
		*members[i].field = d.text(v)
	}
	return i >= 0
}

func (in *studyReader) member(v *json5.Value) {
	switch {
	case v.Key == "header" || v.Key == "Header" && v.Member("case") != nil:
		if in.is(v, jsonio.Object) {
			in.header(v)
		}
	case in.isResults:
	case v.Key == "results":
		in.problems.Warnf(in.at(v.KeyAt), "ignored", `"results" is not a case name, so this is ignored; rename it, or move it into a case`)
		in.Extra = append(in.Extra, memberOf(v))
	case in.is(v, jsonio.Object):
		in.Cases = push(in.Cases, in.readCase(v))
	}
}

func (in *studyReader) header(header *json5.Value) {
	in.isResults = header.Member("case") != nil && header.Member("variables") == nil
	in.Positions = map[string]simformats.Position{}
	for i := range header.Kids {
		v := &header.Kids[i]
		switch in.Positions[v.Key] = in.at(v.KeyAt); {
		case in.fill(in.headerTexts(), v):
		case v.Key != "variables":
			in.HeaderExtra = append(in.HeaderExtra, in.unknown(v, "the header", "name", "description", "modelFile", "simulator", "logLevel", "timeUnit", "variables"))
		case in.is(v, jsonio.Object):
			for k := range v.Kids {
				in.Variables = append(in.Variables, in.variable(&v.Kids[k]))
			}
		}
	}
	if in.Positions["header"] = in.at(header.KeyAt); header.Member("variables") == nil {
		in.problems.Errorf(in.at(header.KeyAt), "missing-member", `the header must have "variables"`)
	}
}

func (in *studyReader) unknown(v *json5.Value, owner string, known ...string) simformats.Member {
	in.problems.Warnf(in.at(v.KeyAt), "ignored", "%s has the unknown member %q, which is kept but has no effect%s",
		owner, v.Key, in.problems.Suggest(v.Key, slices.Values(known)))
	return memberOf(v)
}

// elements returns the elements of a list, or else the value alone.
func elements(v *json5.Value) []json5.Value {
	if v.Kind == jsonio.Array {
		return v.Kids
	}
	return []json5.Value{*v}
}

// texts returns a string or a list of strings, and otherwise nil.
func texts(v *json5.Value) []string {
	var all []string
	for _, item := range elements(v) {
		if item.Kind != jsonio.String {
			return nil
		}
		all = append(all, item.Text)
	}
	return all
}

// variable leaves a malformed definition empty, which Validate reports.
func (in *studyReader) variable(v *json5.Value) Variable {
	out := Variable{Alias: v.Key, Pos: in.at(v.KeyAt)}
	if parts := v.Kids; v.Kind == jsonio.Array && (len(parts) == 2 || len(parts) == 3 && parts[2].Kind == jsonio.String) {
		if out.Components, out.Names = texts(&parts[0]), texts(&parts[1]); len(parts) == 3 {
			out.Description = parts[2].Text
		}
	}
	return out
}

func (in *studyReader) readCase(v *json5.Value) Case {
	c := Case{Name: v.Key, Pos: in.at(v.KeyAt)}
	for i := range v.Kids {
		switch m := &v.Kids[i]; m.Key {
		case "description":
			c.Description = in.text(m)
		case "parent":
			c.Parent, c.ParentPos = in.text(m), in.at(m.KeyAt)
		case "spec":
			in.spec(&c, m)
		case "results":
			in.requests(&c, m)
		case "assert":
			in.assertions(&c, m)
		default:
			c.Extra = append(c.Extra, in.unknown(m, "the case", "description", "parent", "spec", "results", "assert"))
		}
	}
	if v.Member("spec") == nil {
		in.problems.Errorf(c.Pos, "missing-member", `the case %q must have "spec", which may be {}`, c.Name)
	}
	return c
}

func (in *studyReader) spec(c *Case, spec *json5.Value) {
	if !in.is(spec, jsonio.Object) {
		return
	}
	for i := range spec.Kids {
		// The specification's outline has results and assertions inside spec.
		switch v := &spec.Kids[i]; {
		case v.Key == "assert" && v.Kind == jsonio.Object:
			in.assertions(c, v)
		case v.Key == "results" && v.Kind == jsonio.Array && (len(v.Kids) == 0 || texts(v) != nil):
			in.requests(c, v)
		default:
			s := Setting{Key: v.Key, Pos: in.at(v.KeyAt)}
			for _, item := range elements(v) {
				s.Values = append(s.Values, valueOf(&item)) // Validate reports a nil
			}
			c.Spec = append(c.Spec, s)
		}
	}
}

func (in *studyReader) requests(c *Case, list *json5.Value) {
	if !in.is(list, jsonio.Array) {
		return
	}
	for _, v := range list.Kids {
		if v.Key = "an entry of results"; in.is(&v, jsonio.String) {
			c.Results = append(c.Results, Request{v.Text, in.at(v.At)})
		}
	}
}

func (in *studyReader) assertions(c *Case, all *json5.Value) {
	if !in.is(all, jsonio.Object) {
		return
	}
	for i := range all.Kids {
		v := &all.Kids[i]
		parts := texts(v)
		if len(parts) != 1 && len(parts) != 2 {
			in.problems.Errorf(in.at(v.At), "wrong-type", "the assertion %q must be an expression in quotes, or [expression, description]", v.Key)
			continue
		}
		parts = append(parts, "")
		c.Assertions = append(c.Assertions, Assertion{v.Key, parts[0], parts[1], in.at(v.KeyAt)})
	}
}
