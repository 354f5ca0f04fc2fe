package circuitfile

import (
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

// A Target is a named set of cells, such as "Target Cell Pair { a1 a2 Other }".
type Target struct {
	Name   Word
	GIDs   []uint32
	Others []Word // the targets whose cells it has too
}

// ParseTargets returns the targets of a file, in order.
func ParseTargets(doc source.Document) ([]Target, error) {
	var p targetParser
	for line := range lines(doc) {
		for word := range line.withoutComment().words() {
			if err := p.add(word); err != nil {
				return nil, doc.Explain(err)
			}
		}
	}

	if p.title != nil {
		return nil, diag.Errorf(p.title[0].Pos, "syntax",
			"the target is not closed with }; is the file truncated?")
	}
	return p.targets, nil
}

type targetParser struct {
	targets []Target
	title   []Word // of the present target: Target, its type, its name and {
}

const targetTitleWords = 4

func (p *targetParser) add(word Word) error {
	if len(p.title) < targetTitleWords {
		return p.addToTitle(word)
	}

	// In the braces, a word such as a12 is the GID 12, and another names a further target.
	target := &p.targets[len(p.targets)-1]
	digits, isMarked := strings.CutPrefix(word.Text, "a")
	switch {
	case word.Text == "}":
		p.title = nil
	case word.Text == "{":
		return diag.Errorf(p.title[0].Pos, "syntax", "the target is not closed with } before the next")
	case isMarked && digits != "" && strings.Trim(digits, "0123456789") == "":
		gid, err := strconv.ParseUint(digits, 10, 32)
		if err != nil {
			return diag.Errorf(word.Pos, "bad-value", "the GID %s does not fit in 32 bits", digits)
		}
		target.GIDs = append(target.GIDs, uint32(gid))
	case p.title[1].Text == "Cell" || !isPlaceOnCell(word.Text):
		target.Others = append(target.Others, word)
	}
	return nil
}

func (p *targetParser) addToTitle(word Word) error {
	p.title = append(p.title, word)
	isLast := len(p.title) == targetTitleWords
	if p.title[0].Text != "Target" || word.Text == "}" || (word.Text == "{") != isLast {
		return diag.Errorf(word.Pos, "syntax",
			`a target must start as "Target Cell Name {", and %q does not fit that`, word.Text)
	}

	if isLast {
		p.targets = append(p.targets, Target{Name: p.title[2]})
	}
	return nil
}

// isPlaceOnCell reports whether a word of a Section or Compartment target says where
// on the cells it is, as "soma", "dend[3]" and "0.5" do.
func isPlaceOnCell(word string) bool {
	section, _, _ := strings.Cut(word, "[")
	switch section {
	case "soma", "axon", "dend", "apic":
		return true
	}

	_, err := strconv.ParseFloat(word, 64)
	return err == nil
}
