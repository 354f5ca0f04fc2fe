package cli

import (
	"fmt"
	"maps"
	"slices"

	"github.com/simformats/simformats/cases"
)

// Verdict returns a verdict as a line for a person.
func Verdict(v cases.Verdict) string {
	outcome, when := "FAIL", fmt.Sprintf("at t = %v", v.Time)
	if v.Holds {
		outcome = "pass"
	}
	switch {
	case v.Problem != "":
		when = "cannot be judged: " + v.Problem
	case v.Claim.When == cases.Finally:
		when = fmt.Sprintf("since t = %v", v.Time)
	case v.Claim.When == cases.Always && v.Holds:
		when = "always"
	}
	for _, name := range slices.Sorted(maps.Keys(v.Values)) {
		if values := v.Values[name]; len(values) == 1 {
			when += fmt.Sprintf(", %s = %v", name, values[0])
		} else {
			when += fmt.Sprintf(", %s = %v", name, values)
		}
	}
	line := fmt.Sprintf("%s %s: %s (%s)", outcome, v.Claim.ID, v.Claim.Expression, when)
	if v.Claim.Description != "" {
		line += " - " + v.Claim.Description
	}
	return Safe(line)
}
