package expr

// A usage is a set of the ways in which code that is not evaluated uses a name.
// It decides whether a list or an array could have been changed there.
type usage uint8

const (
	asOperand usage = 1 << iota // in arithmetic or a pure call, which make a new value
	byElement                   // one element is read
	anyhow                      // passed on, called on or renamed
	asTarget                    // an element or an attribute is set
)

var (
	arithmetic = set("+ - * / // % ** @ < > <= >= == != += -= *= /=")
	pureCalls  = set("len print np.dot np.interp np.polyval np.sum np.mean np.min np.max")
)

// leaves reports whether these usages leave v as it is.
func (u usage) leaves(v Value) bool {
	harmless := asOperand | byElement
	switch v := v.(type) {
	case module:
		return u&asTarget == 0
	case *list:
		if v.nested {
			harmless = 0
		}
	case *array:
		if len(v.shape) > 1 { // its elements are views
			harmless = asOperand
		}
	}
	return !isMutable(v) || u&^harmless == 0
}

// usages adds the statement's usages of names to all.
func (s statement) usages(all map[string]usage) {
	for _, target := range s.targets() {
		_, changed := targetNames(target)
		for _, name := range changed {
			all[name] |= asTarget
		}
	}
	type bracket struct {
		pure   bool   // the arguments of a pure call, short of any that could be "out"
		commas int    // seen so far
		owner  string // the name that it indexes
	}
	var open []bracket
	tokens := s.tokens
	for i, t := range tokens {
		before, after := textAt(tokens, i-1), textAt(tokens, i+1)
		var inner *bracket
		if t.depth > 0 && int(t.depth) <= len(open) {
			inner = &open[t.depth-1]
		}
		switch {
		case t.text == "(" || t.text == "[" || t.text == "{":
			callee := before
			if textAt(tokens, i-2) == "." {
				callee = textAt(tokens, i-3) + "." + before
			}
			b := bracket{pure: t.text == "(" && pureCalls[callee]}
			if callee == "np.interp" {
				b.commas = -1
			}
			if t.text == "[" && i > 0 && tokens[i-1].kind == nameToken {
				b.owner = callee
			}
			open = append(open[:min(int(t.depth), len(open))], b)
		case inner != nil && t.text == ",":
			inner.commas++
		case inner != nil && inner.owner != "" && (t.text == ":" || t.text == "..." || t.text == "None"):
			all[inner.owner] |= anyhow // a view
		case t.kind != nameToken || before == ".":
		case after == "=": // a new value for the name, or a keyword
		case after == "[":
			all[t.text] |= byElement
		case after == "." || i+1 < len(tokens) && isAugmented(tokens[i+1]):
			all[t.text] |= anyhow
		case arithmetic[after], arithmetic[before] && !isUnpacking(tokens, i-1),
			inner != nil && inner.pure && inner.commas < 2 && (before == "(" || before == ",") && (after == "," || after == ")"):
			all[t.text] |= asOperand
		default:
			all[t.text] |= anyhow
		}
	}
}

func isUnpacking(tokens []token, i int) bool {
	before := textAt(tokens, i-1)
	return tokens[i].text == "*" && (before == "(" || before == "[" || before == "," || before == "=")
}
