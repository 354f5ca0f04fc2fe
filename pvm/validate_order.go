package pvm

import (
	"fmt"
)

// An orderCheck goes through the blocks and events in the order in which the script makes them.
type orderCheck struct {
	linter
	isMade map[string]bool
}

// checkOrderOfMaking finds a parameter such as "source.value" that reads a block before the
// script has made it. Moving a block into a subsystem can bring that about, as those come first.
func (l linter) checkOrderOfMaking() {
	for name := range l.used {
		if l.taken[name] {
			orderCheck{linter: l, isMade: map[string]bool{}}.scope(l.scopes[0])
			return
		}
	}
}

func (c orderCheck) scope(s *scope) {
	for v := range s.members {
		switch {
		case v.inner != nil:
			c.scope(v.inner)
		case v.role == blockRole:
			c.args(c.flat.Blocks[v.block].Args, v, v.Source)
		}
		c.isMade[v.variable] = true
	}

	for _, i := range s.events {
		e := c.flat.Events[i]
		c.args(e.Args, e.place(), e.Event.Source)
		c.isMade[c.events[i]] = true
	}
}

func (c orderCheck) args(args []Arg, owner fmt.Stringer, at Source) {
	for _, arg := range args {
		e := c.evaluate(arg.Python)
		if e.parsed == nil || e.err == nil {
			continue
		}
		for _, ref := range e.parsed.Outline().References {
			if !ref.IsDeferred && c.taken[ref.Name] && !c.isMade[ref.Name] {
				c.warnf(at, "undefined-name",
					"%q of %v uses %s before the script has made it; use it within a function",
					arg.Name, owner, ref.Name)
				break
			}
		}
	}
}
