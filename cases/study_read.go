package cases

import (
	"cmp"
	"io"
	"slices"
	"strconv"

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
	hasHeader bool

	// members has the first top-level names, which may tell what else the file is.
	members []simformats.Member

	// loose has the header's members that stand at the top level, as they did in 2024.
	loose []json5.Value
}

func readStudy(l loader, r io.Reader) (*Study, error) {
	s := &Study{File: l.Name, System: l.System}
	in := studyReader{document: newDocument(l), Study: s}
	if err := in.read(r, in.member); err != nil {
		return nil, err
	}

	in.adoptLooseMembers()
	if err := in.checkKind(); err != nil {
		return nil, err
	}
	if s.System == nil {
		in.problems.About(systemSubject, in.loadSystem)
	}

	s.Commented = in.commented
	s.Diagnostics = in.problems.Sorted()
	s.markRepeats()
	return s, nil
}

func (in *studyReader) checkKind() error {
	start := diag.Start(in.File)
	switch {
	case in.isResults:
		return diag.Errorf(start, "wrong-kind",
			"this is a results file, not a cases file: its header names a case, and has no variables")
	case in.Positions == nil:
		return source.Mismatch(start, "a cases file", "header", in.members)
	case source.HasMember(in.members, "Simulators") && in.Variables == nil:
		return source.Mismatch(start, "a cases file", Base, in.members)
	}
	return nil
}

func (in *studyReader) loadSystem() {
	name := in.find(in.File, in.modelFile())
	if name == "" {
		return
	}

	system, err := ReadSystemFile(name, &in.Options)
	if err != nil {
		reportUnreadable(in.problems, in.position("modelFile"), in.modelFile(), err)
	}
	in.System = system
}

func (s *Study) modelFile() string { return cmp.Or(s.ModelFile, "OspSystemStructure.xml") }

// position returns that of a header's member, or else of the header.
func (s *Study) position(member string) simformats.Position {
	return cmp.Or(s.Positions[member], s.Positions["header"], simformats.Position{File: s.File})
}

// headerTexts returns the members of the header that are plain text.
func (s *Study) headerTexts() []textMember {
	return []textMember{
		{"name", &s.Name},
		{"description", &s.Description},
		{"modelFile", &s.ModelFile},
		{"simulator", &s.Simulator},
		{"logLevel", &s.LogLevel},
		{"timeUnit", &s.TimeUnit},
	}
}

func (in *studyReader) member(v *json5.Value) {
	// The first few names are enough to tell what another kind of file is.
	if len(in.members) < 100 {
		in.members = append(in.members, simformats.Member{Name: v.Key})
	}

	switch {
	case v.Key == "header" || v.Key == "Header" && v.Member("case") != nil:
		in.hasHeader = true
		if in.is(v, jsonio.Object) {
			in.header(v)
		}
	case in.isResults:
	case v.Key == "results":
		in.problems.Warnf(in.at(v.KeyAt), "ignored",
			`"results" is not a case name, so this is ignored; rename it, or move it into a case`)
		in.Extra = append(in.Extra, memberOf(v))
	case !in.hasHeader && isLooseHeaderMember(v):
		in.loose = append(in.loose, *v)
	default:
		in.addCase(v)
	}
}

// isLooseHeaderMember reports whether a top-level member belongs in a header,
// and cannot be a case.
func isLooseHeaderMember(v *json5.Value) bool {
	if v.Kind == jsonio.Object {
		return v.Key == "variables" && v.Member("spec") == nil
	}
	return fieldOf(new(Study).headerTexts(), v.Key) != nil
}

// adoptLooseMembers makes a header of them, if the file has none.
func (in *studyReader) adoptLooseMembers() {
	header := json5.Value{Kind: jsonio.Object, Kids: in.loose}
	if in.hasHeader || header.Member("variables") == nil {
		for i := range in.loose {
			in.addCase(&in.loose[i])
		}
		return
	}

	header.KeyAt = in.loose[0].KeyAt
	in.header(&header)
	in.problems.Warnf(in.at(header.KeyAt), "old-layout",
		`the study has the layout of 2024, without "header"; writing it gives the present one`)
}

func (in *studyReader) header(header *json5.Value) {
	hasVariables := header.Member("variables") != nil
	in.isResults = header.Member("case") != nil && !hasVariables

	in.Positions = map[string]simformats.Position{}
	for i := range header.Kids {
		v := &header.Kids[i]
		in.Positions[v.Key] = in.at(v.KeyAt)
		in.problems.About(headerSubject+v.Key, func() { in.headerMember(v) })
	}
	in.Positions["header"] = in.at(header.KeyAt)

	if !hasVariables {
		in.problems.ErrorAboutf(headerSubject+"variables", in.at(header.KeyAt), "missing-member",
			`the header must have "variables"`)
	}
}

func (in *studyReader) headerMember(v *json5.Value) {
	field := fieldOf(in.headerTexts(), v.Key)
	switch {
	case field != nil:
		*field = in.text(v)
	case v.Key != "variables":
		known := []string{"name", "description", "modelFile", "simulator", "logLevel", "timeUnit", "variables"}
		in.HeaderExtra = append(in.HeaderExtra, in.unknown(v, "the header", known))
	case in.is(v, jsonio.Object):
		for i := range v.Kids {
			in.Variables = append(in.Variables, in.variable(&v.Kids[i]))
		}
	}
}

func (in *studyReader) unknown(v *json5.Value, owner string, known []string) simformats.Member {
	in.problems.Warnf(in.at(v.KeyAt), "ignored",
		"%s has the unknown member %q, which is kept but has no effect%s",
		owner, v.Key, in.problems.Suggest(v.Key, slices.Values(known)))
	return memberOf(v)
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
	variable := Variable{Alias: v.Key, Pos: in.at(v.KeyAt)}
	parts := v.Kids
	isDescribed := len(parts) == 3 && parts[2].Kind == jsonio.String
	if v.Kind != jsonio.Array || len(parts) != 2 && !isDescribed {
		return variable
	}

	variable.Components = texts(&parts[0])
	variable.Names = texts(&parts[1])
	if isDescribed {
		variable.Description = parts[2].Text
	}
	return variable
}

func (in *studyReader) addCase(v *json5.Value) {
	if v.Kind != jsonio.Object {
		in.problems.About(missingCaseSubject+v.Key, func() { in.is(v, jsonio.Object) })
		return
	}

	c := Case{Name: v.Key, Pos: in.at(v.KeyAt)}
	for i := range v.Kids {
		errors := in.problems.Errors()
		in.caseMember(&c, &v.Kids[i])

		// Most members have no error, and need no subject to be spelled out.
		if in.problems.Errors() > errors {
			in.problems.SetSubject(errors, caseSubject(&c, v.Kids[i].Key))
		}
	}
	if v.Member("spec") == nil {
		in.problems.ErrorAboutf(caseSubject(&c, "spec"), c.Pos, "missing-member",
			`the case %q must have "spec", which may be {}`, c.Name)
	}
	in.Cases = push(in.Cases, c)
}

func (in *studyReader) caseMember(c *Case, v *json5.Value) {
	switch v.Key {
	case "description":
		c.Description = in.text(v)
	case "parent":
		c.Parent = in.text(v)
		c.ParentPos = in.at(v.KeyAt)
	case "spec":
		in.spec(c, v)
	case "results":
		in.requests(c, v)
	case "assert":
		in.assertions(c, v)
	default:
		known := []string{"description", "parent", "spec", "results", "assert"}
		c.Extra = append(c.Extra, in.unknown(v, "the case", known))
	}
}

// specMemberKind says what a member of a spec is. The specification's outline
// has "assert" and "results" in there, beside the settings.
func specMemberKind(v *json5.Value) string {
	switch {
	case v.Key == "assert" && v.Kind == jsonio.Object:
		return "assert"
	case v.Key == "results" && v.Kind == jsonio.Array && (len(v.Kids) == 0 || texts(v) != nil):
		return "results"
	}
	return "setting"
}

func (in *studyReader) spec(c *Case, spec *json5.Value) {
	if !in.is(spec, jsonio.Object) {
		return
	}
	for i := range spec.Kids {
		v := &spec.Kids[i]
		if specMemberKind(v) != "setting" {
			in.caseMember(c, v)
			continue
		}

		items := elements(v)
		s := Setting{Key: v.Key, Pos: in.at(v.KeyAt)}
		s.Values = slices.Grow(s.Values, len(items))
		for k := range items {
			s.Values = append(s.Values, valueOf(&items[k])) // Validate reports a nil
		}
		c.Spec = append(c.Spec, s)
	}
}

func (in *studyReader) requests(c *Case, list *json5.Value) {
	if !in.is(list, jsonio.Array) {
		return
	}
	for i, v := range list.Kids {
		if v.Kind != jsonio.String {
			subject := caseSubject(c, "results "+strconv.Itoa(i))
			in.problems.ErrorAboutf(subject, in.at(v.At), "wrong-type",
				"an entry of results must be a string, not %s", v.Kind)
			continue
		}
		c.Results = append(c.Results, Request{Key: v.Text, Pos: in.at(v.At)})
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
			in.problems.ErrorAboutf(caseSubject(c, "assert "+v.Key), in.at(v.At), "wrong-type",
				"the assertion %q must be an expression in quotes, or [expression, description]", v.Key)
			continue
		}

		a := Assertion{Key: v.Key, Expression: parts[0], Pos: in.at(v.KeyAt)}
		if len(parts) == 2 {
			a.Description = parts[1]
		}
		c.Assertions = append(c.Assertions, a)
	}
}
