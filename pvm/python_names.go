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

// scriptNames are those that every script needs.
var scriptNames = []string{"np", "plt", "sim", "eval", "Simulation", "Connection", TypeSubsystem, TypeInterface}

// A namer gives each block, subsystem and event its Python variable. The code
// context refers to them by the names that PathView gives, so those are kept
// wherever they do no harm.
type namer struct {
	*resolver
	events []string // the variable of each of flat.Events

	taken     map[string]bool
	imported  map[string]bool
	used      map[string]bool // by parameters: whether an attribute or element is ever taken
	counters  map[string]int  // the least number that may be free after a stem
	maxPrefix int
}

// sanitize is PathView's rule for a variable name: "2 Tanks!" is n_2_tanks.
func sanitize(name string) string {
	kept := make([]byte, 0, 32)
	for _, c := range []byte(name) {
		switch {
		case c == ' ' || c == '_':
			kept = append(kept, '_')
		case 'A' <= c && c <= 'Z':
			kept = append(kept, c-'A'+'a')
		case 'a' <= c && c <= 'z' || '0' <= c && c <= '9':
			kept = append(kept, c)
		}
	}

	if len(kept) > 0 && '0' <= kept[0] && kept[0] <= '9' {
		return "n_" + string(kept)
	}
	return string(kept)
}

func (r *resolver) nameVariables() *namer {
	n := &namer{
		resolver:  r,
		events:    make([]string, len(r.flat.Events)),
		taken:     make(map[string]bool, len(r.flat.Blocks)),
		imported:  map[string]bool{r.flat.Settings.Solver: true},
		used:      map[string]bool{},
		counters:  map[string]int{},
		maxPrefix: max(longestPrefix, r.code.LongestName()),
	}

	// A variable must not hide a class or a module that the script imports.
	for _, name := range scriptNames {
		n.imported[name] = true
	}
	for nodeType, class := range r.classes {
		n.imported[className(class, nodeType)] = true
	}
	for _, e := range r.flat.Events {
		n.imported[className(e.Class, e.Event.Type)] = true
	}

	// The names that parameters use decide which variables must keep their spelling.
	for _, x := range r.parsed {
		for name, isSelected := range x.Names() {
			n.used[name] = n.used[name] || isSelected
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

// isMentioned reports whether the name is in the code context or in a parameter.
func (n *namer) isMentioned(name string) bool {
	inCode, _ := n.code.Mentions(name)
	_, inParams := n.used[name]
	return inCode || inParams
}

// isSelected reports whether an attribute or an element of the name is taken anywhere.
func (n *namer) isSelected(name string) bool {
	_, inCode := n.code.Mentions(name)
	return inCode || n.used[name]
}

// A candidate is something that needs a variable.
type candidate struct {
	prefix string // from the subsystems around it
	stem   string // its sanitized name

	// These make the variable "block_3", if the stem is empty or taken.
	kind   string
	number int

	owner fmt.Stringer // for a warning
	at    Source
}

// nameScope names a graph before those inside it, so outer names win.
func (n *namer) nameScope(s *scope, prefix string) {
	if s.inside != nil {
		s.inside.variable = n.free(prefix + "interface")
	}

	var subsystems []*vertex
	var innerPrefixes []string
	for i := range s.vertices {
		if v := &s.vertices[i]; v.inner != nil {
			innerPrefixes = append(innerPrefixes, n.nameSubsystem(v, prefix, len(subsystems)))
			subsystems = append(subsystems, v)
		}
	}

	n.nameBlocks(s, prefix)
	for number, i := range s.events {
		e := n.flat.Events[i]
		n.events[i] = n.claim(candidate{
			prefix: prefix,
			stem:   sanitize(e.Event.Name),
			kind:   "event",
			number: number,
			owner:  e.place(),
			at:     e.Event.Source,
		})
	}

	for i, v := range subsystems {
		n.nameScope(v.inner, innerPrefixes[i])
	}
}

// nameSubsystem returns the prefix of the variables inside the subsystem.
func (n *namer) nameSubsystem(v *vertex, outerPrefix string, number int) string {
	// PathView gives a subsystem itself no prefix, at any depth. It gets one only to avoid another.
	c := candidate{stem: sanitize(v.Name), kind: "subsystem", number: number, owner: v, at: v.Source}
	if n.taken[c.stem] {
		c.prefix = outerPrefix
	}
	v.variable = n.claim(c)

	// What is inside a numbered subsystem goes by that number.
	part := c.stem
	if c.stem == "" || !strings.HasPrefix(v.variable, c.prefix+c.stem) {
		part = strings.TrimPrefix(v.variable, c.prefix)
	}
	if len(outerPrefix+part) > n.maxPrefix {
		return n.numbered("s_", 0) + "_"
	}
	return outerPrefix + part + "_"
}

func (n *namer) nameBlocks(s *scope, prefix string) {
	number := 0
	for i := range s.vertices {
		v := &s.vertices[i]
		if v.role == blockRole {
			v.variable = n.claim(candidate{
				prefix: prefix,
				stem:   sanitize(v.Name),
				kind:   "block",
				number: number,
				owner:  v,
				at:     v.Source,
			})
		}

		// PathView counts all the nodes of a graph, except the subsystems of the root.
		if s.owner != nil || v.role != subsystemRole {
			number++
		}
	}
}

// claim takes a variable for the candidate.
func (n *namer) claim(c candidate) string {
	variable := c.prefix + c.stem
	if c.stem == "" || n.taken[variable] {
		return n.numbered(c.prefix+c.kind+"_", c.number)
	}

	if clash := n.clash(variable); clash != "" {
		renamed := n.free(variable + "_" + c.kind)
		n.warnf(c.at, "renamed", "%v is %s in Python, because %s %s", c.owner, renamed, variable, clash)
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
	case !n.isMentioned(name) || n.isSelected(name):
		return "" // a block is used through its attributes and ports
	}

	// What is used in any other way is a built-in, or comes from an import of *.
	_, inParams := n.used[name]
	if expr.IsBuiltin(name) || n.code.Open() && inParams {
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

// numbered takes the first free name of the stem and a number, from the given one up.
func (n *namer) numbered(stem string, number int) string {
	number = max(number, n.counters[stem])
	for !n.isFree(stem + strconv.Itoa(number)) {
		number++
	}

	name := stem + strconv.Itoa(number)
	n.taken[name] = true
	n.counters[stem] = number + 1
	return name
}

// unused returns a name like the given one that nothing has, without taking it.
func (n *namer) unused(name string) string {
	found := name
	for number := 2; !n.isFree(found); number++ {
		found = name + "_" + strconv.Itoa(number)
	}
	return found
}

// displayName returns the name that a node or an event needs at the root of a
// model to get the given variable, where any code could notice.
func (n *namer) displayName(name, variable string, isNested bool) string {
	natural := sanitize(name)
	isNoticed := func(name string) bool { return n.isMentioned(name) && n.taken[name] }
	if !isNested && (natural == variable || !isNoticed(variable) && !isNoticed(natural)) {
		return name
	}
	return cmp.Or(variable, name)
}
