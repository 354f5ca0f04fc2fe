package cases

import (
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
)

// Nearly every sample of a results file is written like the one before, with other numbers:
//
//	"0.1": {"ball": {"x": [0.5, 2.0]}},
//	"0.2": {"ball": {"x": [0.6, 1.9]}},
//
// So the text between the numbers of a parsed sample is kept as a pattern, and the samples
// that fit it are read without being parsed. That makes reading 4 times as fast. Any other
// sample is left to the parser, which alone reports problems. A test holds that both give the same.

// A samplePattern is the text of a sample around its time and its numbers.
type samplePattern struct {
	isUsable bool
	quote    string // before the time, if any
	gaps     []gap
	tail     string // up to and with the comma after the sample

	source string
	done   int // how much of source is in the pattern so far
}

// A gap is the place of a number of the sample, and the text before it.
type gap struct {
	before string
	column int
}

func (p *samplePattern) begin(source string, sample *json5.Value) {
	key := source[sample.Bytes.Key:]
	p.quote = ""
	if key[0] == '"' || key[0] == '\'' {
		p.quote = key[:1]
	}

	// A time that is written with an escape is longer than its key.
	p.isUsable = strings.HasPrefix(key[len(p.quote):], sample.Key)
	p.source = source
	p.done = int(sample.Bytes.Key) + len(p.quote) + len(sample.Key)
	p.gaps = p.gaps[:0]
}

// addValue makes the pattern useless for anything but a number of a whole variable.
func (p *samplePattern) addValue(v *json5.Value, column int, isWhole bool) {
	p.isUsable = p.isUsable && isWhole && v.Kind == jsonio.Number
	if p.isUsable {
		p.gaps = append(p.gaps, gap{before: p.source[p.done:v.Bytes.Start], column: column})
		p.done = int(v.Bytes.End)
	}
}

func (p *samplePattern) end(sample *json5.Value) {
	p.isUsable = p.isUsable && sample.Bytes.Comma > 0
	if !p.isUsable {
		return
	}
	p.tail = p.source[p.done : sample.Bytes.Comma+1]

	// These are what the parser needs to count lines quickly.
	text := p.source[sample.Bytes.Key:sample.Bytes.Comma]
	isASCII := !strings.ContainsFunc(text, func(r rune) bool { return r > '~' })
	p.isUsable = isASCII && strings.Count(text, "\r") == strings.Count(text, "\r\n")
}

// readRepeats reads the samples at the start of text that fit the pattern, and returns their length.
func (in *resultsReader) readRepeats(text string) int {
	// A sample with a warning would need that warning again.
	if !in.pattern.isUsable || in.seen != nil || !in.problems.IsEmpty() {
		return 0
	}

	values := make([]Value, len(in.pattern.gaps))
	done := 0
	for {
		rest := skipLineBreaks(text[done:])
		t, rest, fits := in.pattern.match(rest, values)
		if !fits || t <= in.Times[len(in.Times)-1] {
			return done
		}

		in.Times = push(in.Times, t)
		for i, s := range in.pattern.gaps {
			in.Columns[s.column].add(t, values[i])
		}
		done = len(text) - len(rest)
	}
}

func skipLineBreaks(text string) string {
	for {
		text = strings.TrimLeft(text, " \t\n")
		rest, isCRLF := strings.CutPrefix(text, "\r\n")
		if !isCRLF {
			return text
		}
		text = rest
	}
}

// match fills in the values of the sample that starts text, and returns what follows it.
func (p *samplePattern) match(text string, values []Value) (t float64, rest string, fits bool) {
	rest, fits = strings.CutPrefix(text, p.quote)
	time, rest := cutNumber(rest)
	if !fits || time == nil {
		return 0, "", false
	}

	for i, s := range p.gaps {
		rest, fits = strings.CutPrefix(rest, s.before)
		values[i], rest = cutNumber(rest)
		if !fits || values[i] == nil {
			return 0, "", false
		}
	}

	rest, fits = strings.CutPrefix(rest, p.tail)
	return withoutMinusZero(Float(time)), rest, fits
}

// cutNumber takes a plain decimal number from the start of text. For anything else it returns nil.
func cutNumber(text string) (v Value, rest string) {
	end, hasPoint := 0, false
	for end < len(text) && isInNumber(text[end]) {
		hasPoint = hasPoint || text[end] == '.'
		end++
	}
	number, rest := text[:end], text[end:]

	// Unlike JSON5, ParseFloat takes 01.5.
	digits := strings.TrimLeft(number, "+-")
	if !hasPoint || len(digits) > 1 && digits[0] == '0' && digits[1] != '.' {
		return numberOf(number), rest
	}

	f, err := strconv.ParseFloat(number, 64)
	if err != nil {
		return nil, rest
	}
	return Real(f), rest
}

func isInNumber(c byte) bool {
	return '0' <= c && c <= '9' || c == '.' || c == '-' || c == '+' || c == 'e' || c == 'E'
}
