package cgen

// This file writes names, numbers and users' text in C's terms.

import (
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/textio"
)

var notInIdentifier = regexp.MustCompile(`[^a-z0-9]+`)

// identifier returns lower-case letters, digits and single underscores, which start with a letter.
func identifier(name, otherwise string) string {
	const longest = 40
	name = notInIdentifier.ReplaceAllString(strings.ToLower(name), "_")
	name = strings.Trim(name[:min(len(name), longest)], "_")
	switch {
	case name == "":
		return otherwise
	case name[0] <= '9':
		return "n_" + name
	}
	return name
}

// takenNames are those of our other files, and of the headers that a file of ours could hide.
var takenNames = strings.Fields(
	"main fmu math stdint stdio stdlib string stddef strings features float limits time")

func unitName(name string) string {
	name = identifier(name, "diagram")
	if slices.Contains(takenNames, name) {
		return name + "_diagram"
	}
	return name
}

// A nameSet hands out each name once.
type nameSet map[string]int

func (taken nameSet) take(wish string) string {
	name := wish
	for taken[name] > 0 {
		taken[wish]++
		name = fmt.Sprint(wish, "_", taken[wish])
	}
	taken[name] = 1
	return name
}

// shorten keeps within the length that C99 promises for a string.
func shorten(text string) string { return textio.Printable(fmt.Sprintf("%.400s", text)) }

// comment returns text that can neither end a comment nor start one, and has no trigraph.
func comment(text string) string {
	var b strings.Builder
	previous := ' '
	for _, r := range shorten(text) {
		if pair := string(previous) + string(r); pair == "*/" || pair == "/*" || pair == "??" {
			b.WriteByte(' ')
		}
		b.WriteRune(r)
		previous = r
	}
	return b.String()
}

// quote returns a string literal of ASCII.
func quote(text string) string {
	var b strings.Builder
	for _, c := range []byte(shorten(text)) {
		switch {
		case c == '"' || c == '\\' || c == '?':
			b.Write([]byte{'\\', c})
		case c > '~':
			fmt.Fprintf(&b, `\%03o`, c)
		default:
			b.WriteByte(c)
		}
	}
	return `"` + b.String() + `"`
}

func number(f float64) string {
	switch {
	case math.IsNaN(f):
		return "(double)NAN"
	case math.IsInf(f, 1):
		return "HUGE_VAL"
	case math.IsInf(f, -1):
		return "-HUGE_VAL"
	}

	text := strconv.FormatFloat(f, 'g', -1, 64)
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text
}

// wrapped lists the elements of an initializer, on indented lines.
func wrapped[T any](elements []T, format func(T) string) string {
	const width = 100
	var b strings.Builder
	column := width
	for _, element := range elements {
		text := " " + format(element) + ","
		column += len(text)
		if column > width {
			b.WriteString("\n   ")
			column = 3 + len(text)
		}
		b.WriteString(text)
	}
	return b.String() + "\n"
}

func flag(isSet bool) int {
	if isSet {
		return 1
	}
	return 0
}

func escapeXML(text string) (string, error) {
	var b strings.Builder
	err := xml.EscapeText(&b, []byte(text))
	return b.String(), err
}

// realInXML is a value of the schema's type double.
func realInXML(f float64) string {
	return strings.NewReplacer("+Inf", "INF", "-Inf", "-INF").Replace(strconv.FormatFloat(f, 'g', -1, 64))
}
