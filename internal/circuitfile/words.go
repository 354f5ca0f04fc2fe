package circuitfile

import (
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/source"
)

// A Word is a piece of text and where it starts.
type Word struct {
	Text string
	Pos  simformats.Position
}

// lines yields the lines of a document without their ends.
func lines(doc source.Document) iter.Seq[Word] {
	return func(yield func(Word) bool) {
		pos := simformats.Position{File: doc.File, Column: 1}
		for text := range strings.Lines(source.NormalizeLines(doc.Text)) {
			pos.Line++
			if !yield(Word{Text: strings.TrimSuffix(text, "\n"), Pos: pos}) {
				return
			}
		}
	}
}

// from returns the word without its first n bytes.
func (w Word) from(n int) Word {
	w.Pos.Column += utf8.RuneCountInString(w.Text[:n])
	w.Text = w.Text[n:]
	return w
}

const blanks = " \t\v\f\u00a0"

// trimmed returns the word without the blanks around it.
func (w Word) trimmed() Word {
	w = w.from(len(w.Text) - len(strings.TrimLeft(w.Text, blanks)))
	w.Text = strings.TrimRight(w.Text, blanks)
	return w
}

func (w Word) withoutComment() Word {
	w.Text, _, _ = strings.Cut(w.Text, "#")
	return w
}

// cut returns the first word of a line, and the rest. A brace is a word by itself.
func (w Word) cut() (first, rest Word) {
	w = w.trimmed()
	end := strings.IndexAny(w.Text, blanks+"{}")
	switch end {
	case -1:
		end = len(w.Text)
	case 0:
		end = 1
	}
	return Word{Text: w.Text[:end], Pos: w.Pos}, w.from(end)
}

// words yields those of a line.
func (w Word) words() iter.Seq[Word] {
	return func(yield func(Word) bool) {
		first, rest := w.cut()
		for first.Text != "" && yield(first) {
			first, rest = rest.cut()
		}
	}
}
