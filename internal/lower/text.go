package lower

// This file has the strings that labels are made of. One with a value that changes during
// the run cannot be used, but print may be given it.

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/python"
)

var unknownText = unusable{reason: "this way to make a string is not supported"}

// fixedPoint matches a format such as .3f, which Go reads as Python does.
var fixedPoint = regexp.MustCompile(`^\.\d{1,2}[fe]$`)

func (c *Compiler) formatted(x *python.FString) Value {
	var text strings.Builder
	isKnown := true

	for _, part := range x.Parts {
		field, isField := part.(*python.Field)
		if !isField {
			text.WriteString(c.Text(c.expression(part)))
			continue
		}

		var format Value = String("")
		if field.Format != nil {
			format = c.formatted(field.Format)
		}
		spec, _ := format.(String)
		piece, isString := c.format(c.expression(field.X), string(spec)).(String)
		isKnown = isKnown && isString && format == spec && field.Conversion == 0 && !field.Echoes
		text.WriteString(string(piece))
	}

	if !isKnown {
		return unknownText
	}
	return String(text.String())
}

func (c *Compiler) format(v Value, spec string) Value {
	if s, isString := v.(String); isString && spec == "" {
		return s
	}
	n, isNumber := v.(Number)
	if !isNumber || !n.Node.IsKnown() || c.isFrozen && n.Node.Rate > 0 {
		return unknownText
	}

	f := c.Fix(n.Node, "a text")
	size := math.Abs(f)
	switch {
	case !(size < 1e15):
	case fixedPoint.MatchString(spec):
		return String(fmt.Sprintf("%"+spec, f))
	case spec != "":
	case n.Kind == Bool && f == 0:
		return String("False")
	case n.Kind == Bool:
		return String("True")
	case n.Kind == Int:
		return String(strconv.FormatFloat(f, 'f', -1, 64))
	case n.Kind == Float && f == math.Trunc(f):
		return String(strconv.FormatFloat(f, 'f', 1, 64))
	case n.Kind == Float && size >= 1e-4:
		return String(strconv.FormatFloat(f, 'f', -1, 64))
	case n.Kind == Float:
		return String(strconv.FormatFloat(f, 'e', -1, 64))
	}
	return unknownText
}

// joinStrings applies a run of + or % to a string.
func (c *Compiler) joinStrings(first String, rest []python.Operation) Value {
	var joined Value = first
	for _, operation := range rest {
		next, isString := c.lenient(operation.Y).(String)
		if soFar, isKnown := joined.(String); isKnown && isString && operation.Op == "+" {
			c.checkSize(float64(len(soFar) + len(next)))
			joined = soFar + next
		} else {
			joined = unknownText
		}
	}
	return joined
}
