package fmu

import (
	"fmt"
	"math"
	"regexp"
	"runtime/debug"
	"strconv"
	"strings"
)

// arguments are those that came with a format of C.
type arguments struct {
	words          []uintptr
	floats         []float64
	floatsAreWords bool
}

// conversion matches flags with width and precision, a length, and a verb. The
// flag " " is left out, since "50% done" is more likely than its use.
var conversion = regexp.MustCompile(`%([-+#0]*(?:\d{1,3}|\*)?(?:\.(?:\d{1,3}|\*))?)` +
	`(hh?|ll?|[zjt])?([diuxXocspeEfFgG%])`)

// format does what printf does, for the conversions that models use.
func (a *arguments) format(format string) string {
	if !strings.Contains(format, "%") {
		return format
	}

	return conversion.ReplaceAllStringFunc(format, func(spec string) string {
		parts := conversion.FindStringSubmatch(spec)
		text, ok := a.convert(parts[1], parts[2], parts[3])
		if !ok {
			return spec
		}
		return text
	})
}

func (a *arguments) convert(flags, length, verb string) (text string, ok bool) {
	if verb == "%" {
		return "%", true
	}
	for strings.Contains(flags, "*") {
		n, _ := a.nextWord()
		flags = strings.Replace(flags, "*", strconv.Itoa(int(int32(n))%1000), 1)
	}

	if strings.Contains("eEfFgG", verb) {
		// C shows six digits by default, where Go's %g shows all.
		if !strings.Contains(flags, ".") {
			flags += ".6"
		}
		f, ok := a.nextFloat()
		return fmt.Sprintf("%"+flags+verb, f), ok
	}

	// An int fills only the lower half of its word.
	word, ok := a.nextWord()
	signed, unsigned := int64(int32(word)), uint64(uint32(word))
	if length != "" && length[0] != 'h' {
		signed, unsigned = int64(word), uint64(word)
	}

	switch verb {
	case "d", "i":
		return fmt.Sprintf("%"+flags+"d", signed), ok
	case "u":
		return fmt.Sprintf("%"+flags+"d", unsigned), ok
	case "p":
		return fmt.Sprintf("%#x", word), ok
	case "s":
		text, readable := guardedString(word)
		return fmt.Sprintf("%"+flags+"s", text), ok && readable
	}
	return fmt.Sprintf("%"+flags+verb, unsigned), ok
}

func (a *arguments) nextWord() (uintptr, bool) {
	if len(a.words) == 0 {
		return 0, false
	}
	word := a.words[0]
	a.words = a.words[1:]
	return word, true
}

func (a *arguments) nextFloat() (float64, bool) {
	if a.floatsAreWords {
		word, ok := a.nextWord()
		return math.Float64frombits(uint64(word)), ok
	}
	if len(a.floats) == 0 {
		return 0, false
	}
	f := a.floats[0]
	a.floats = a.floats[1:]
	return f, true
}

// guardedString survives a bad address. Some models pass finished text as the
// format, and a "%s" in that text has no argument.
func guardedString(address uintptr) (text string, ok bool) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() { _ = recover() }()
	return goString(address), address != 0
}
