package cgen

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/ir"
)

// A variable is a parameter, an input or an output, in that order.
type variable struct {
	ir.Variable
	Enum string

	Wait  *ir.Node // of an output
	Clock int      // the event on which an output is recorded, or -1
}

func (u *unit) listVariables() {
	taken := nameSet{}
	for _, v := range u.Code.Variables() {
		listed := variable{Variable: v, Clock: -1}
		kind := strings.TrimPrefix(strings.ToUpper(v.Causality), "CALCULATED")
		listed.Enum = taken.take(fmt.Sprintf("%s_%s_%s", u.Upper, kind, spelled(v.Name)))

		if v.Scope == nil {
			u.FirstOutput++
		} else {
			listed.Wait = v.Scope.Wait
			listed.Clock = slices.Index(u.Events, v.Scope.Clock)
		}
		u.Variables = append(u.Variables, listed)
	}
}

var notInName = regexp.MustCompile(`[^A-Za-z0-9]+`)

// spelled keeps the case of the letters, since K and k may be two constants.
func spelled(name string) string {
	return cmp.Or(strings.Trim(notInName.ReplaceAllString(name, "_"), "_"), "value")
}

func (v variable) IsCalculated() bool { return v.Causality == ir.CalculatedParameter }
func (v variable) HasStart() bool     { return v.Scope == nil && !v.IsCalculated() }

func (v variable) Comment() string {
	text := v.Name
	if v.Scope == nil {
		text += " = " + realInXML(v.Read.Value)
	}
	if v.IsCalculated() && v.Fixed == "" {
		text += ", following other parameters until it is set"
	}
	if v.Description != "" {
		text += ": " + v.Description
	}
	return comment(text)
}
