package pvm

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/simformats/simformats/internal/expr"
)

// Our script avoids the variables that do harm, and PathView's own converter does not. An
// edited model is to run in both, so this file works out what that converter would do.

// breaksPathView reports whether its script fails with a block of this variable, whatever
// else the model has.
func breaksPathView(variable string) bool {
	isReserved := variable != "" && !expr.IsIdentifier(variable)
	return isReserved || variable == "__name__" || isPathViewsOwn(variable)
}

// isPathViewsOwn reports whether its script has a use of its own for a name.
func isPathViewsOwn(name string) bool {
	return slices.Contains([]string{"np", "plt", "sim", "blocks", "connections", "events"}, name)
}

// A converter gives variables as PathView's does, in the order of its script.
type converter struct {
	*namer
	assigned []assignedVariable
}

type assignedVariable struct {
	owner
	name, ours  string
	isSubsystem bool
}

// A nameList has the variables of one graph. The converter avoids no others.
type nameList map[string]bool

// take returns the wanted name, or if that is empty or taken, the first free one with a number.
func (l nameList) take(wanted, stem string, number int) string {
	for wanted == "" || l[wanted] {
		wanted = stem + strconv.Itoa(number)
		number++
	}
	l[wanted] = true
	return wanted
}

func (c *converter) assign(v *vertex, name string) {
	c.assigned = append(c.assigned, assignedVariable{
		owner:       owner{node: v.Node},
		name:        name,
		ours:        v.variable,
		isSubsystem: v.role == subsystemRole,
	})
}

func (c *converter) graph(s *scope, prefix string) {
	taken := nameList{}
	if s.inside != nil {
		c.assign(s.inside, taken.take(prefix+"interface", "", 0))
	}

	// At the root the subsystems come first, and a block is numbered by its place among the rest.
	number, next := 0, 0
	for i := range s.vertices {
		if v := &s.vertices[i]; v.inner != nil && s.owner == nil {
			c.subsystem(v, prefix, taken)
		}
	}
	for i := range s.vertices {
		switch v := &s.vertices[i]; {
		case v.inner != nil && s.owner == nil:
			continue
		case v.inner != nil:
			c.subsystem(v, prefix, taken)
		case v.role == blockRole:
			if s.owner != nil {
				number = len(taken)
			}

			// The numbers below the last that was tried are all taken.
			for next = max(next, number); taken[prefix+"block_"+strconv.Itoa(next)]; {
				next++
			}
			c.assign(v, taken.take(prefix+sanitize(v.Name), prefix+"block_", next))
		}
		number++
	}

	for number, i := range s.events {
		e := c.flat.Events[i].Event
		c.assigned = append(c.assigned, assignedVariable{
			owner: owner{event: *serialOf(e)},
			name:  taken.take(prefix+sanitize(e.Name), prefix+"event_", number),
			ours:  c.events[i],
		})
	}
}

func (c *converter) subsystem(v *vertex, prefix string, taken nameList) {
	name := taken.take(sanitize(v.Name), "subsystem_", len(taken))
	inner := prefix + name + "_"

	// No Python has a name so long, and to let it grow would take quadratic time.
	if len(inner) > c.maxPrefix {
		inner = fmt.Sprintf("s_%d_", len(c.assigned))
	}
	c.graph(v.inner, inner)
	c.assign(v, name)
}

// pathViewFaults says, of each node and event that has one, what is wrong with its variable
// in PathView's script.
func (n *namer) pathViewFaults() map[owner]string {
	c := converter{namer: n}
	c.graph(n.scopes[0], "")

	last := make(map[string]owner, len(c.assigned))
	for _, a := range c.assigned {
		last[a.name] = a.owner
	}

	faults := map[owner]string{}
	for _, a := range c.assigned {
		isOverwritten := last[a.name] != a.owner
		switch {
		case breaksPathView(a.name):
			faults[a.owner] = fmt.Sprintf("%s cannot be a block's variable", a.name)
		case a.name != a.ours && !n.taken[a.name] &&
			(n.isMentioned(a.name) || n.code.Binds(a.name)):
			faults[a.owner] = "a block would replace the " + a.name + " of the model's Python"
		case a.name != a.ours && n.isMentioned(a.ours):
			faults[a.owner] = "the block that the Python calls " + a.ours + " is " + a.name
		case isOverwritten && (a.isSubsystem || n.isMentioned(a.ours)):
			faults[a.owner] = fmt.Sprintf("two blocks have the variable %s", a.name)
		}
	}
	return faults
}
