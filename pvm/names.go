package pvm

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/expr"
)

// longestPrefix is where the names of deep subsystems stop growing, which would
// make a script's size quadratic. Names that the code context uses are kept.
const longestPrefix = 120

// A namer gives each block, subsystem and event its Python variable. The code
// context refers to them by the names that PathView gives, so those are kept
// wherever they do no harm.
type namer struct {
	*resolver
	taken     map[string]bool
	imported  map[string]bool
	used      map[string]bool // by parameters: whether an attribute or element is ever taken
	counters  map[string]int  // the least number that may be free after a stem
	events    []string        // for each of flat.Events
	maxPrefix int
}

// sanitize is PathView's rule for a variable name.
func sanitize(name string) string {
	kept := make([]byte, 0, 32)
	for _, c := range []byte(name) {
		switch {
		case c == ' ' || c == '_':
			kept = append(kept, '_')
		case 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9':
			kept = append(kept, c|0x20)
		}
	}
	if len(kept) > 0 && kept[0] <= '9' {
		return "n_" + string(kept)
	}
	return string(kept)
}

func (r *resolver) nameVariables() *namer {
	n := &namer{
		resolver: r,
		taken:    make(map[string]bool, len(r.flat.Blocks)),
		used:     map[string]bool{},
		counters: map[string]int{},
		events:   make([]string, len(r.flat.Events)),
		imported: map[string]bool{
			"np": true, "plt": true, "sim": true, "eval": true, "Simulation": true, "Connection": true,
			TypeSubsystem: true, TypeInterface: true, r.flat.Settings.Solver: true,
		},
		maxPrefix: max(longestPrefix, r.code.LongestName()),
	}
	for nodeType, class := range r.classes {
		n.imported[className(class, nodeType)] = true
	}
	for _, e := range r.flat.Events {
		n.imported[className(e.Class, e.Event.Type)] = true
	}
	for _, x := range r.parsed {
		for name, selected := range x.Names() {
			n.used[name] = n.used[name] || selected
			n.maxPrefix = max(n.maxPrefix, len(name))
		}
	}
	n.nameScope(r.scopes[0], "")
	return n
}

func className(class *Class, typeName string) string {
	if class != nil {
		return class.Name
	}
	return lastName(typeName)
}

// defines reports whether the script, beyond the code context, binds the name.
func (n *namer) defines(name string) bool { return n.taken[name] || n.imported[name] }

// nameScope names a graph before those inside it, so outer names win.
func (n *namer) nameScope(s *scope, prefix string) {
	type inner struct {
		*scope
		prefix string
	}
	var inners []inner
	if s.inside != nil {
		s.inside.variable = n.free(prefix + "interface")
	}
	for i := range s.vertices {
		v := &s.vertices[i]
		if v.inner == nil {
			continue
		}
		// PathView gives a subsystem no prefix, at any depth.
		stem := sanitize(v.Name)
		own := ""
		if n.taken[stem] {
			own = prefix
		}
		if v.variable = n.claim(own, stem, "subsystem", len(inners), v, v.Source); stem == "" || !strings.HasPrefix(v.variable, own+stem) {
			stem = strings.TrimPrefix(v.variable, own)
		}
		if stem = prefix + stem; len(stem) > n.maxPrefix {
			stem = n.numbered("s_", 0)
		}
		inners = append(inners, inner{v.inner, stem + "_"})
	}
	number := 0
	for i := range s.vertices {
		v := &s.vertices[i]
		if v.role == blockRole {
			v.variable = n.claim(prefix, sanitize(v.Name), "block", number, v, v.Source)
		}
		if s.owner != nil || v.role != subsystemRole { // as PathView counts
			number++
		}
	}
	for number, i := range s.events {
		e := n.flat.Events[i].Event
		n.events[i] = n.claim(prefix, sanitize(e.Name), "event", number, place{s.subsystem, e.Name}, e.Source)
	}
	for _, in := range inners {
		n.nameScope(in.scope, in.prefix)
	}
}

// claim returns the variable for a sanitized name. An empty or repeated one
// gets a number, from the given one up.
func (n *namer) claim(prefix, name, kind string, number int, owner fmt.Stringer, at Source) string {
	variable := prefix + name
	if name == "" || n.taken[variable] {
		return n.numbered(prefix+kind+"_", number)
	}
	if clash := n.clash(variable); clash != "" {
		renamed := n.free(variable + "_" + kind)
		n.warnf(at, "renamed", "%v is %s in Python, because %s %s", owner, renamed, variable, clash)
		return renamed
	}
	n.taken[variable] = true
	return variable
}

// clash says why a variable cannot have this name, or returns "".
func (n *namer) clash(name string) string {
	switch {
	case !expr.IsIdentifier(name) || strings.HasPrefix(name, "__") && strings.HasSuffix(name, "__"):
		return "is reserved by Python"
	case n.imported[name]:
		return "is a name that the script needs"
	case n.code.Binds(name):
		return "is defined by the code context"
	}
	// A block is used through its attributes and ports; a function is not.
	inCode, selectedInCode := n.code.Mentions(name)
	selected, inParams := n.used[name]
	if !selected && !selectedInCode && (expr.IsBuiltin(name) && (inCode || inParams) || n.code.Open() && inParams) {
		return "is a function or a value that the model uses"
	}
	return ""
}

func (n *namer) isFree(name string) bool { return !n.taken[name] && n.clash(name) == "" }

// free takes the name, or else a numbered one like it.
func (n *namer) free(name string) string {
	if !n.isFree(name) {
		return n.numbered(name+"_", 2)
	}
	n.taken[name] = true
	return name
}

func (n *namer) numbered(stem string, number int) string {
	for number = max(number, n.counters[stem]); ; number++ {
		if name := stem + strconv.Itoa(number); n.isFree(name) {
			n.taken[name], n.counters[stem] = true, number+1
			return name
		}
	}
}

// displayName returns the name that a node or an event needs at the root of a
// model to get the given variable, where any code could notice.
func (n *namer) displayName(name, variable string, nested bool) string {
	natural := sanitize(name)
	noticed := func(name string) bool {
		inCode, _ := n.code.Mentions(name)
		_, inParams := n.used[name]
		return (inCode || inParams) && n.taken[name]
	}
	if !nested && (natural == variable || !noticed(variable) && !noticed(natural)) {
		return name
	}
	return cmp.Or(variable, name)
}
