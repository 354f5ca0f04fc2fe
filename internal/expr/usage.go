package expr

import (
	"slices"
	"strings"
)

// A usage is a set of the ways in which code that is not evaluated uses a name.
// It decides whether a list or an array could have been changed there.
type usage uint8

const (
	asOperand usage = 1 << iota // in arithmetic or a pure call, which make a new value
	byElement                   // its elements are read, by a number or by unpacking
	byIndex                     // it is indexed by something unknown, which may give a view
	anyhow                      // passed on, called on or renamed
	asTarget                    // an element or an attribute is set
)

// leaves reports whether these usages leave v as it is.
func (u usage) leaves(v Value) bool {
	var harmless usage
	switch v := v.(type) {
	case module:
		return u&asTarget == 0
	case *list:
		// Even a copy of a nested list shares what is in it.
		if !v.nested {
			harmless = asOperand | byElement | byIndex
		}
	case *array:
		// The elements of a matrix are views of its rows.
		harmless = asOperand
		if len(v.shape) == 1 {
			harmless |= byElement
		}
	}
	return !isMutable(v) || u&^harmless == 0
}

var arithmetic = set("+ - * / // % ** @ < > <= >= == !=")

// pureCalls says how many leading arguments of a function are only read. A later
// one could be where NumPy puts the result.
var pureCalls = map[string]int{
	formatCall: 1, "len": 1, "print": 1 << 30,
	"np.dot": 2, "np.interp": 3, "np.polyval": 2, "np.sum": 2, "np.mean": 2, "np.min": 2, "np.max": 2,
}

// A usageFinder classifies the names in code.
type usageFinder struct {
	rebound   map[string]bool // the names that the code binds anywhere, which may hide a pure function
	overloads bool            // the code defines an operator, which may do anything to an operand
}

// A bracket is an open one.
type bracket struct {
	pureArguments int // that are yet to come
}

// add adds a statement's usages of names to all.
func (f usageFinder) add(all map[string]usage, s statement) {
	for _, target := range s.targets() {
		_, changed := targetNames(target)
		for _, name := range changed {
			all[name.text] |= asTarget
		}
	}

	// Whether a name is safe as an argument depends on the call around it, and on its
	// place there. So each open bracket counts down the arguments that are only read.
	var open []bracket
	tokens := withFields(s.tokens)
	for i, t := range tokens {
		open = open[:min(int(t.depth), len(open))]
		inner := &bracket{}
		if len(open) > 0 {
			inner = &open[len(open)-1]
		}

		switch {
		case t.text == "(":
			open = append(open, bracket{pureArguments: f.pureArguments(tokens, i)})
		case isOpener(t.text):
			open = append(open, bracket{})
		case t.text == ",":
			inner.pureArguments--
		case t.kind == nameToken && textAt(tokens, i-1) != ".":
			all[t.text] |= f.usageAt(tokens, i, inner.pureArguments > 0)
		}
	}
}

// calleeBefore returns the dotted name before a parenthesis. It starts with a dot if it
// is a method of something without a name.
func calleeBefore(tokens []token, open int) string {
	const longest = 8
	start := open - 1
	for textAt(tokens, start-1) == "." && open-start < longest {
		start--
		if start == 0 || tokens[start-1].kind != nameToken {
			break
		}
		start--
	}

	var name strings.Builder
	for _, t := range tokens[max(start, 0):open] {
		name.WriteString(t.text)
	}
	return name.String()
}

func (f usageFinder) pureArguments(tokens []token, open int) int {
	callee := calleeBefore(tokens, open)
	root, _, _ := strings.Cut(callee, ".")
	if f.rebound[root] {
		return 0
	}
	return pureCalls[callee]
}

// usageAt returns how the name at i is used.
func (f usageFinder) usageAt(tokens []token, i int, inPureCall bool) usage {
	before, after := textAt(tokens, i-1), textAt(tokens, i+1)
	if after == "=" {
		return 0 // a new value for the name, or a keyword
	}

	// What is done to an element or a view of the value counts as done to the value.
	end := i
	if after == "[" {
		end = subscriptEnd(tokens, i+1)
		if isWholeNumber(tokens[i+2 : max(end, i+2)]) {
			return byElement
		}
		after = textAt(tokens, end+1)
	}

	isArgument := inPureCall && (before == "(" || before == ",") && (after == "," || after == ")")
	isOperand := !f.overloads && (arithmetic[after] || arithmetic[before] && !isUnpacking(tokens, i-1))
	switch {
	case after == "." || after == "[" || after == "(" || augmentedOperators[after]:
	case isArgument || isOperand:
		return asOperand
	case !f.overloads && (augmentedOperators[before] || isUnpacking(tokens, i-1)) && end == i:
		return byElement // a list takes the elements of what is added to it
	}

	if end > i {
		return byIndex
	}
	return anyhow
}

// subscriptEnd is like closerOf, but gives up on a long subscript, so that nested ones
// do not take quadratic time.
func subscriptEnd(tokens []token, open int) int {
	const longest = 100
	near := tokens[:min(len(tokens), open+longest)]
	end := closerOf(near, open)
	if near[end].depth > tokens[open].depth {
		return len(tokens) - 1
	}
	return end
}

func isWholeNumber(tokens []token) bool {
	if textAt(tokens, 0) == "-" {
		tokens = tokens[1:]
	}
	return len(tokens) == 1 && tokens[0].kind == numberToken
}

// isUnpacking reports whether the token at i is a star that has no left operand.
func isUnpacking(tokens []token, i int) bool {
	if text := textAt(tokens, i); text != "*" && text != "**" {
		return false
	}
	if i == 0 {
		return true
	}

	left := tokens[i-1]
	isValue := left.kind != operatorToken && left.kind != keywordToken
	return !isValue && !slices.Contains([]string{")", "]", "}", "True", "False"}, left.text)
}

// constructors are NumPy's functions of several arguments that only read them all.
var constructors = set(`array asarray zeros ones full eye diag arange linspace logspace geomspace reshape
	tile repeat concatenate stack vstack hstack column_stack block where interp polyval polymul convolve kron
	append solve`)

// mayChange reports whether evaluating an expression could change a value in place.
// The body of a lambda does not run then.
func (f usageFinder) mayChange(tokens []token) bool {
	// The default value of a parameter does run.
	isEquals := func(t token) bool { return t.text == "=" }
	if textAt(tokens, 0) == "lambda" && !slices.ContainsFunc(tokens, isEquals) {
		return false
	}

	for i, t := range tokens {
		if t.text == "out" && textAt(tokens, i+1) == "=" {
			return true
		}
		isCall := t.text == "(" && i > 0 && tokens[i-1].endsOperand()
		if isCall && !f.onlyReads(tokens, i) {
			return true
		}
	}
	return false
}

var (
	readingBuiltins = set("len range list tuple dict str int float abs min max sum round zip enumerate sorted")
	readingMethods  = set("tolist copy flatten ravel reshape astype transpose format join")
)

func (f usageFinder) onlyReads(tokens []token, open int) bool {
	callee := calleeBefore(tokens, open)
	root, _, isDotted := strings.Cut(callee, ".")
	name := callee[strings.LastIndexByte(callee, '.')+1:]

	switch {
	case !isDotted:
		return readingBuiltins[name] && !f.rebound[name]
	case root != "np" && root != "math" || f.rebound[root]:
		return readingMethods[name]
	case root == "math" || constructors[name]:
		return true
	}

	// With one argument there is nowhere for a result to go.
	arguments := tokens[open+1 : subscriptEnd(tokens, open)]
	isSeparator := func(t token) bool { return t.text == "," && t.depth == tokens[open].depth+1 }
	return name != "shuffle" && !slices.ContainsFunc(arguments, isSeparator)
}

// endsOperand reports whether a bracket after the token would call or index something.
func (t token) endsOperand() bool { return t.kind == nameToken || t.text == ")" || t.text == "]" }
