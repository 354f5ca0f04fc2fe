package table

// This file splits the head of a table into its preamble and its first rows.

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

const (
	// longestPreamble bounds the memory that the lines above the first row take.
	longestPreamble = 4 << 20

	mostTitles     = 100
	commentsKept   = 10
	mostSampleRows = 5000
)

type headLine struct {
	text           []byte
	offset, number int
}

// A preamble is what stands above the first row.
type preamble struct {
	titles   []headLine // lines of text that are no header
	comments []headLine // the last few, without their "#"
	header   *header    // a line that names the columns of an activity or a network
	indexed  bool       // the header is pandas' ",0,1": an index and unnamed columns
	numbered *headLine  // pandas' "0,1,2", if that was taken for a header
	marks    []string   // of producers

	headerLine headLine // the text of header, or of pandas' ",0,1"
	firstGap   int      // the first empty line among the rows, or 0
	firstNote  int      // the line of the first title or comment, or 0
}

func (p *preamble) isEmpty() bool {
	return p.header == nil && !p.indexed && p.firstNote == 0 && p.marks == nil
}

// linesFromBelow returns the lines that could be a header, the nearest to the rows first.
func (p *preamble) linesFromBelow() []headLine {
	lines := slices.Concat(p.titles, p.comments)
	slices.SortFunc(lines, func(a, b headLine) int { return b.number - a.number })

	// A comment may stand between a header and its rows.
	if p.headerLine.number > 0 {
		lines = slices.Insert(lines, 0, p.headerLine)
	}
	return lines
}

// detect settles the layout, or reports that it needs more of the file.
func (t *Table) detect(h *head) (done bool, err error) {
	t.layout = layout{eol: '\n', start: len(h.text), population: t.Population}
	text := h.text
	if !h.all {
		text = text[:endOfLines(text)]
	}
	if !bytes.Contains(text, []byte("\n")) {
		t.eol = '\r'
	}

	above, rows, err := t.splitHead(text)
	if err != nil {
		return false, err
	}

	// A file that starts with very many titles is no table, unless a header has come after them.
	mayHaveRows := above.header != nil || len(above.titles) < mostTitles
	if len(rows) == 0 && !h.all && mayHaveRows {
		return false, t.checkPreamble(h, text)
	}

	if _, legacy := source.Mend(string(text)); legacy >= 0 {
		doc := source.Document{File: t.Name, Text: string(text)}
		t.Problems.Warnf(doc.Position(legacy), "encoding", source.LegacyWarning)
	}
	return true, t.settle(above, rows, h.all && len(rows) < mostSampleRows)
}

func (t *Table) splitHead(text []byte) (above *preamble, rows []headLine, err error) {
	above = new(preamble)
	rest := bytes.TrimPrefix(text, []byte(source.BOM))

	for number := 1; len(rest) > 0 && len(rows) < mostSampleRows; number++ {
		l := headLine{offset: len(text) - len(rest), number: number}
		l.text, rest = cutLine(rest)

		// Below the first row, any line with content is a row.
		if len(rows) > 0 {
			if isBlank(l.text) {
				above.firstGap = cmp.Or(above.firstGap, number)
			} else if _, isComment := comment(l.text); !isComment {
				rows = append(rows, l)
			}
			continue
		}

		// Above it, a line may also be a title or the header.
		if err := t.checkLine(l.text, number); err != nil {
			return nil, nil, err
		}
		if !isBlank(l.text) && !t.addToPreamble(l, above) {
			rows = append(rows, l)
		}
	}
	return above, rows, nil
}

// checkPreamble fails if more of the file cannot be searched for a row. The text
// is the whole lines of the head.
func (t *Table) checkPreamble(h *head, text []byte) error {
	if len(h.text)-len(text) > t.Limits.LineBytes {
		return t.longLine(1 + bytes.Count(text, []byte{t.eol}))
	}
	if len(text) > longestPreamble {
		return diag.Errorf(diag.Start(t.Name), "limit",
			"no row comes within the first %d bytes", longestPreamble)
	}
	return nil
}

// addToPreamble notes what a line is, unless it is the first row.
func (t *Table) addToPreamble(l headLine, above *preamble) (added bool) {
	marks := marksIn(l.text)
	for _, mark := range marks {
		if !slices.Contains(above.marks, mark) {
			above.marks = append(above.marks, mark)
		}
	}

	if after, isComment := comment(l.text); isComment {
		l.text = after
		above.comments = append(above.comments[max(0, len(above.comments)-commentsKept):], l)
		above.firstNote = cmp.Or(above.firstNote, l.number)
		return true
	}

	// Where files were joined, the first may have had a header and no row.
	if above.header != nil {
		return t.parseHeader(l.text).String() == above.header.String()
	}
	if above.indexed {
		return false
	}

	bare := strings.Trim(string(l.text), `" `)
	stated, isStated := strings.CutPrefix(strings.ToLower(bare), "sep=")
	if isStated && stated != "" && stated[0] < utf8.RuneSelf {
		t.separator = stated[0] // Excel's way to name it
		return true
	}
	if strings.TrimRight(bare, ",;\t") == "/scatter" {
		return true
	}
	return t.addHeaderOrTitle(l, above)
}

func (t *Table) addHeaderOrTitle(l headLine, above *preamble) (added bool) {
	_, cells, numbers := t.numbersIn(l.text)
	if len(cells) > 2 && strings.HasPrefix(" 0 1 2 3", strings.Join(namesOf(cells), " ")) {
		above.indexed = true
		above.headerLine = l
		return true
	}

	// A row may have text in it too, so it takes more than one number to tell.
	isMostlyNumbers := 2*numbers > len(cells)
	if numbers >= 2 && (isMostlyNumbers || above.comments != nil || t.Columns != nil) {
		return false
	}

	if h := t.parseHeader(l.text); numbers < 2 && h.isWhole() {
		h.line = l.number
		above.header = h
		above.headerLine = l
		return true
	}
	above.titles = append(above.titles, l)
	above.firstNote = cmp.Or(above.firstNote, l.number)
	return true
}

// reclaimRows moves the last titles to the rows. A line with a number in it and
// no header below it is a bad row, and must be reported as one.
func (t *Table) reclaimRows(above *preamble, rows []headLine) []headLine {
	for len(above.titles) > 0 && above.header == nil && !above.indexed {
		last := above.titles[len(above.titles)-1]
		separator, cells, numbers := t.numbersIn(last.text)
		isSentence := separator == ' ' && len(cells) > 2 && !isNumeric(cells[0].text)
		if numbers == 0 || isSentence {
			break
		}

		rows = slices.Insert(rows, 0, last)
		above.titles = above.titles[:len(above.titles)-1]
	}
	return rows
}
