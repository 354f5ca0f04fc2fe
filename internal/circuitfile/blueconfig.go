package circuitfile

import (
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

// A Run is the first Run section of a BlueConfig:
//
//	Run Default
//	{
//	    CircuitPath ../circuit  # a comment
//	}
type Run struct {
	Pos    simformats.Position
	Values map[string]Word // of a repeated key, the first
}

// ParseBlueConfig checks the syntax of all sections, and returns the one that matters.
func ParseBlueConfig(doc source.Document, problems *diag.List) (*Run, error) {
	p := blueConfigParser{problems: problems}
	for line := range lines(doc) {
		line = line.withoutComment().trimmed()
		if line.Text == "" {
			continue
		}
		if err := p.add(line); err != nil {
			return nil, doc.Explain(err)
		}
	}

	if p.title != nil {
		return nil, diag.Errorf(p.title[0].Pos, "syntax",
			"the section is not closed with }; is the file truncated?")
	}
	if p.run == nil {
		return nil, diag.Errorf(diag.Start(doc.File), "missing-member",
			"a BlueConfig must have a Run section")
	}
	return p.run, nil
}

type blueConfigParser struct {
	problems *diag.List
	run      *Run

	title  []Word // the type and the name of the present section
	isOpen bool   // its { has been read
	isRun  bool   // it is the one that is kept
}

func (p *blueConfigParser) add(line Word) error {
	switch {
	case p.isOpen && line.Text == "}":
		p.title = nil
		p.isOpen = false
	case p.isOpen && line.Text == "{":
		return diag.Errorf(p.title[0].Pos, "syntax", "the section is not closed with } before the next")
	case p.isOpen && p.isRun:
		p.addValue(line)
	case !p.isOpen:
		return p.addTitle(line)
	}
	return nil
}

func (p *blueConfigParser) addTitle(line Word) error {
	p.title = slices.AppendSeq(p.title, line.words())
	if len(p.title) == 2 {
		return nil
	}
	if len(p.title) != 3 || p.title[2].Text != "{" {
		return diag.Errorf(p.title[0].Pos, "syntax",
			"a section must start with its type, its name and {")
	}

	p.isOpen = true
	p.isRun = p.run == nil && p.title[0].Text == "Run"
	if p.isRun {
		p.run = &Run{Pos: p.title[0].Pos, Values: map[string]Word{}}
	}
	return nil
}

func (p *blueConfigParser) addValue(line Word) {
	key, value := line.cut()
	if first, isRepeated := p.run.Values[key.Text]; isRepeated {
		p.problems.Warnf(key.Pos, "duplicate-name",
			"%s is also on line %d, and that value is used", key.Text, first.Pos.Line)
		return
	}
	p.run.Values[key.Text] = value.trimmed()
}
