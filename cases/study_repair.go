package cases

// An error from reading stays in Study.Diagnostics for good. This file tells
// which of those errors are still true of the study, after a caller's changes.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/simformats/simformats"
)

// The subjects of a study's errors, besides those from [caseSubject].
const (
	systemSubject      = "system"
	headerSubject      = "header "  // followed by a member's name
	missingCaseSubject = "no case " // followed by the name of a member that is no object
)

// caseSubject knows a case by its position, which survives a change of name.
func caseSubject(c *Case, member string) string {
	return fmt.Sprintf("case %d:%d/%s", c.Pos.Line, c.Pos.Column, member)
}

// markRepeats gives subjects to the parser's errors for repeated keys.
func (s *Study) markRepeats() {
	isRepeat := func(d simformats.Diagnostic) bool {
		return d.Code == "duplicate-member" && d.File == s.File
	}
	if !slices.ContainsFunc(s.Diagnostics, isRepeat) {
		return
	}

	// Where both entries are in the data, Validate sees the repeat for itself.
	inData := map[simformats.Position]bool{}
	for _, v := range s.Variables {
		inData[v.Pos] = true
	}
	for _, c := range s.Cases {
		inData[c.Pos] = true
		for _, setting := range c.Spec {
			inData[setting.Pos] = true
		}
		for _, a := range c.Assertions {
			inData[a.Pos] = true
		}
	}

	for i := range s.Diagnostics {
		d := &s.Diagnostics[i]
		if !isRepeat(*d) {
			continue
		}
		if inData[d.Position] {
			d.Subject = recheckedSubject
		} else if c := s.caseAround(d.Position); c != nil {
			d.Subject = caseSubject(c, "")
		}
	}
}

// caseAround returns the case whose text holds a position, or nil.
func (s *Study) caseAround(pos simformats.Position) *Case {
	isBefore := func(a, b simformats.Position) bool {
		return a.Line < b.Line || a.Line == b.Line && a.Column < b.Column
	}

	var last *Case
	for i := range s.Cases {
		if isBefore(s.Cases[i].Pos, pos) {
			last = &s.Cases[i]
		}
	}
	header := s.Positions["header"]
	if last != nil && isBefore(last.Pos, header) && isBefore(header, pos) {
		return nil
	}
	return last
}

// standingDiagnostics returns those from reading that are still true. The ones
// in a case are listed under that case's index.
func (s *Study) standingDiagnostics(
	system *System,
) (general simformats.Diagnostics, byCase map[int]simformats.Diagnostics) {
	var indices map[string]int
	byCase = map[int]simformats.Diagnostics{}

	for _, d := range s.Diagnostics {
		if !strings.HasPrefix(d.Subject, "case ") {
			if s.stands(d.Subject, system) {
				general = append(general, d)
			}
			continue
		}

		// Few studies need this index. It is filled backwards, so that the first of twins wins.
		if indices == nil {
			indices = map[string]int{}
			for i := range slices.Backward(s.Cases) {
				indices[caseSubject(&s.Cases[i], "")] = i
			}
		}
		owner, member, _ := strings.Cut(d.Subject, "/")
		i, exists := indices[owner+"/"]
		if exists && s.Cases[i].lacks(member) {
			byCase[i] = append(byCase[i], d)
		}
	}
	return general, byCase
}

func (s *Study) stands(subject string, system *System) bool {
	if name, ok := strings.CutPrefix(subject, missingCaseSubject); ok {
		return !slices.ContainsFunc(s.Cases, func(c Case) bool { return c.Name == name })
	}
	if member, ok := strings.CutPrefix(subject, headerSubject); ok {
		if field := fieldOf(s.headerTexts(), member); field != nil {
			return *field == ""
		}
		return len(s.Variables) == 0
	}
	if subject == systemSubject {
		return system == nil
	}
	return subject != recheckedSubject
}

// lacks reports whether a member that could not be read is still missing.
func (c *Case) lacks(member string) bool {
	if key, ok := strings.CutPrefix(member, "assert "); ok {
		return !slices.ContainsFunc(c.Assertions, func(a Assertion) bool { return a.Key == key })
	}
	if strings.HasPrefix(member, "results ") {
		// An entry that has no position was added by the caller.
		return !slices.ContainsFunc(c.Results, func(r Request) bool { return r.Pos.Line == 0 })
	}

	switch member {
	case "description":
		return c.Description == ""
	case "parent":
		return c.Parent == ""
	case "spec":
		return c.Spec == nil
	case "results":
		return c.Results == nil
	case "assert":
		return c.Assertions == nil
	}
	return true
}
