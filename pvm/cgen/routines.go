package cgen

// This file writes the routines of a program as functions.

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/ir"
)

// routines are the model's equations as C, and what they need from the templates.
type routines struct {
	Equations   string
	ActionNames []string
	Uses        map[string]bool // the functions of ours that they call
	Work        int             // the length of the array for values that outlive a function
	Unknowns    int             // of the largest algebraic loop
}

type routineWriter struct {
	routines
	unit   *unit
	passes int

	done    strings.Builder // the finished functions and tables
	count   int             // of the names that were given
	lasting map[*ir.Node]string
	loops   map[*ir.Node]*solvedLoop
	tables  map[*ir.Node]int // where they begin in the array work
}

// A function is one that is being written.
type function struct {
	*routineWriter
	text   strings.Builder
	indent string
	owner  int // of the last statement

	names map[*ir.Node]string // a variable, or an expression that is used once
	uses  map[*ir.Node]int
	keeps map[*ir.Node]bool // these go into the array work
}

func writeRoutines(u *unit, passes int) *routines {
	w := &routineWriter{
		unit:    u,
		passes:  min(passes, 1<<30),
		lasting: map[*ir.Node]string{},
		loops:   map[*ir.Node]*solvedLoop{},
	}
	w.tables = map[*ir.Node]int{}
	w.Uses = map[string]bool{}

	// What the other routines take from Setup must outlive it.
	needed := map[*ir.Node]int{}
	for _, r := range append([]ir.Routine{u.Start, u.Slopes, u.Outputs, u.Breaks}, u.Actions...) {
		countUses(needed, r)
	}
	setup := w.newFunction(u.Setup)
	for _, n := range u.Setup.Steps {
		setup.keeps[n] = needed[n] > 0
	}
	setup.write("set_up", "This computes all that depends on the parameters alone.", u.Setup)

	write := func(name, purpose string, r ir.Routine) { w.newFunction(r).write(name, purpose, r) }
	write("first_values", "This gives the states and the memories their start values.", u.Start)
	write("compute_slopes", "This computes the slopes of the states.", u.Slopes)
	write("compute_outputs", "This computes what scopes, delays and events look at.", u.Outputs)
	if u.HasBreaks() {
		write("find_breaks",
			"This finds the next times at which a function of time jumps, and bends.", u.Breaks)
	}
	for i, action := range u.Actions {
		w.ActionNames = append(w.ActionNames, w.newName("action"))
		write(w.ActionNames[i], "This is what the events that are due do.", action)
	}

	w.Equations = w.done.String()
	return &w.routines
}

// newName ends in a number, which keeps it apart from all the names of C and of the templates.
func (w *routineWriter) newName(wish string) string {
	w.count++
	return fmt.Sprint(identifier(wish, "value"), "_", w.count)
}

func (w *routineWriter) allocate(count int) (first int) {
	w.Work += count
	return w.Work - count
}

func inWork(index int) string { return fmt.Sprintf("m->work[%d]", index) }

func (w *routineWriter) newFunction(r ir.Routine) *function {
	f := &function{
		routineWriter: w,
		indent:        "    ",
		names:         map[*ir.Node]string{},
		uses:          map[*ir.Node]int{},
		keeps:         map[*ir.Node]bool{},
	}
	countUses(f.uses, r)
	return f
}

// countUses counts a use by a loop twice, since that keeps the value from being computed in it.
func countUses(uses map[*ir.Node]int, r ir.Routine) {
	for _, store := range r.Stores {
		uses[store.Value.ThroughChecks()]++
	}
	for _, n := range r.Steps {
		for _, arg := range n.Args {
			if n.Op != ir.After {
				uses[arg.ThroughChecks()]++
			}
		}
		if n.Loop != nil {
			countUses(uses, ir.Routine{Steps: n.Loop.Body})
			for _, value := range slices.Concat(n.Loop.Starts, n.Loop.Nexts) {
				uses[value.ThroughChecks()] += 2
			}
		}
		if n.Op == ir.Repeat {
			uses[n.Loop.Again.ThroughChecks()]++
		}
	}
}

func (f *function) line(format string, args ...any) {
	fmt.Fprintf(&f.text, f.indent+format+"\n", args...)
}

// paragraph starts one with the path of a block, where another block's statements begin.
func (f *function) paragraph(owner int) {
	if owner != f.owner && owner != 0 {
		f.text.WriteString("\n")
		f.line("/* %s */", comment(f.unit.Owners[owner].Path))
	}
	f.owner = owner
}

var slotPattern = regexp.MustCompile(`AT_\w+`)

func (f *function) write(name, purpose string, r ir.Routine) {
	f.steps(r.Steps)

	// The stores are made together, so a value must not read a slot that was stored before it.
	values := make([]string, len(r.Stores))
	isStored := map[string]bool{}
	for i, store := range r.Stores {
		values[i] = bare(f.value(store.Value))
		read := slotPattern.FindAllString(values[i], -1)
		if slices.ContainsFunc(read, func(slot string) bool { return isStored[slot] }) {
			local := f.newName(f.unit.Owners[store.Slot.Owner].Name)
			f.line("const double %s = %s;", local, values[i])
			values[i] = local
		}
		isStored[f.unit.slot(store.Slot)] = true
	}

	f.text.WriteString("\n")
	for i, store := range r.Stores {
		f.line("m->v[%s] = %s;", f.unit.slot(store.Slot), values[i])
	}
	f.finish(name, purpose)
}

func (f *function) finish(name, purpose string) {
	body := strings.TrimLeft(f.text.String(), "\n")
	if !strings.Contains(body, "    m->") && !strings.Contains(body, "(m, ") {
		body = "    (void)m;\n" + body
	}
	fmt.Fprintf(&f.done, "\n/* %s */\nstatic int %s(model *m)\n{\n%s    return 1;\n}\n",
		purpose, name, body)
}

// value returns the C for a node that has been computed.
func (f *function) value(n *ir.Node) string {
	n = n.ThroughChecks()
	switch n.Op {
	case ir.Const:
		if text := number(n.Value); text[0] == '-' {
			return "(" + text + ")"
		}
		return number(n.Value)
	case ir.Load:
		return "m->v[" + f.unit.slot(n) + "]"
	case ir.Result:
		if _, isNamed := f.names[n]; !isNamed {
			return f.value(n.Args[0].Loop.Variables[n.Index])
		}
	}

	if name, isLocal := f.names[n]; isLocal {
		return name
	}
	return f.lasting[n]
}

// bare takes the parentheses off a whole expression, which are the only ones that it starts with.
func bare(expression string) string {
	inside, hasParentheses := strings.CutPrefix(expression, "(")
	if hasParentheses && strings.HasSuffix(inside, ")") {
		return strings.TrimSuffix(inside, ")")
	}
	return expression
}

func (f *function) steps(steps []*ir.Node) {
	for _, n := range steps {
		switch n.Op {
		case ir.After, ir.Result:
		case ir.Check:
			f.paragraph(n.Owner)
			f.line("if (%s != 0) return fail(m, %s);", f.value(n.Args[0]), f.reason(n.Index))
		case ir.Table:
			f.table(n)
		case ir.Past:
			f.Uses["past"] = true
			f.paragraph(n.Owner)
			f.line("if (!look_back(m, %d, %s, &%s)) return 0;",
				n.Index, bare(f.value(n.Args[0])), f.declare(n))
		case ir.Repeat:
			f.repeat(n)
		case ir.Solve:
			f.solve(n)
		case ir.Random, ir.Normal:
			f.Uses[n.Op.String()] = true
			f.paragraph(n.Owner)
			f.line("%s = %s != 0 ? draw_%s(&m->generators[%d]) : 0;",
				f.declare(n), f.value(n.Args[0]), n.Op, n.Index)
			if f.uses[n] == 0 {
				f.line("(void)%s;", f.value(n))
			}
		default:
			f.compute(n)
		}
	}
}

func (f *function) reason(message int) string {
	return fmt.Sprintf("%d, OWN_REASONS + %d", f.unit.Failures[message].Owner, message)
}

// declare returns a place for a value that is assigned later.
func (f *function) declare(n *ir.Node) string {
	if f.keeps[n] {
		f.lasting[n] = inWork(f.allocate(1))
		return f.lasting[n]
	}
	f.names[n] = f.newName(f.unit.Owners[n.Owner].Name)
	f.line("double %s;", f.names[n])
	return f.names[n]
}

// compute leaves a short expression that is used once to the statement that uses it.
func (f *function) compute(n *ir.Node) {
	const longestInline = 60
	expression := f.expression(n)
	if !f.keeps[n] && f.uses[n] == 1 && len(expression) <= longestInline {
		f.names[n] = expression
		return
	}

	f.paragraph(n.Owner)
	if f.keeps[n] {
		f.line("%s = %s;", f.declare(n), bare(expression))
		return
	}
	f.names[n] = f.newName(f.unit.Owners[n.Owner].Name)
	f.line("const double %s = %s;", f.names[n], bare(expression))
	if f.uses[n] == 0 {
		f.line("(void)%s;", f.names[n])
	}
}

// forms has the operations that are no call of a function of their name. A truth value is a double.
var forms = map[ir.Op]string{
	ir.Add:    "(%s + %s)",
	ir.Sub:    "(%s - %s)",
	ir.Mul:    "(%s * %s)",
	ir.Div:    "(%s / %s)",
	ir.Neg:    "(-%s)",
	ir.Less:   "(%s < %s ? 1.0 : 0.0)",
	ir.LessEq: "(%s <= %s ? 1.0 : 0.0)",
	ir.Equal:  "(%s == %s ? 1.0 : 0.0)",
	ir.And:    "(%s != 0 && %s != 0 ? 1.0 : 0.0)",
	ir.Or:     "(%s != 0 || %s != 0 ? 1.0 : 0.0)",
	ir.Not:    "(%s == 0 ? 1.0 : 0.0)",
	ir.Select: "(%s != 0 ? %s : %s)",
	ir.BitAnd: "((double)(whole(%s) & whole(%s)))",
	ir.BitOr:  "((double)(whole(%s) | whole(%s)))",
	ir.BitXor: "((double)(whole(%s) ^ whole(%s)))",
}

func (f *function) expression(n *ir.Node) string {
	if form, isKnown := forms[n.Op]; isKnown {
		f.Uses["whole"] = f.Uses["whole"] || strings.Contains(form, "whole")
		var args []any
		for _, arg := range n.Args {
			args = append(args, f.value(arg))
		}
		return fmt.Sprintf(form, args...)
	}

	var args []string
	for _, arg := range n.Args {
		args = append(args, bare(f.value(arg)))
	}
	if n.Op == ir.Pick || n.Op == ir.Search {
		args = slices.Insert(args, 1, strconv.Itoa(len(n.Args[0].Args)))
	}
	f.Uses[n.Op.String()] = true
	return fmt.Sprintf("%s(%s)", n.Op, strings.Join(args, ", "))
}

// table makes one of constants a static array. Any other goes into the array work, where the
// function of an algebraic loop finds it too.
func (f *function) table(n *ir.Node) {
	if !slices.ContainsFunc(n.Args, func(element *ir.Node) bool { return element.Op != ir.Const }) {
		f.lasting[n] = f.newName(f.unit.Owners[n.Owner].Name + "_table")
		elements := wrapped(n.Args, func(element *ir.Node) string { return number(element.Value) })
		fmt.Fprintf(&f.done, "\nstatic const double %s[] = {%s};\n", f.lasting[n], elements)
		return
	}

	first, isPlaced := f.tables[n]
	if !isPlaced {
		first = f.allocate(len(n.Args))
		f.tables[n] = first
	}
	f.lasting[n] = "&" + inWork(first)
	f.paragraph(n.Owner)
	for i, element := range n.Args {
		f.line("%s = %s;", inWork(first+i), bare(f.value(element)))
	}
}
