package lower

// This file has the ways into the compiler.

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/python"
)

// RunContext runs the code context. Each number that it assigns to a name, once and at its
// top level, becomes a parameter.
func (c *Compiler) RunContext(code string) {
	file, err := python.Parse(code, c.options.Limits)
	if err != nil {
		c.noteSyntax(err, contextLabel)
		c.isBroken = true
		return
	}

	c.frame = &frame{source: &source{text: code, label: contextLabel}}
	defer func() { c.frame = nil }()
	constants := constantsOf(file)
	c.checkSet(file, constants)

	for _, stmt := range file.Stmts {
		ok := c.Try(func() {
			c.statement(stmt)
			if assignment, isAssignment := stmt.(*python.AssignStmt); isAssignment {
				c.declareAll(assignment, constants)
			}
		})
		if !ok {
			c.spoil(stmt)
		}
		c.trail = nil
	}
	c.Checked()
}

func (c *Compiler) noteSyntax(err *python.Error, label string) {
	c.node = nil
	c.note(Problem{
		Text:    "line " + strconv.Itoa(err.Line) + " of " + label + ": " + err.Reason,
		IsLimit: err.Limit,
	})
}

// constantsOf returns the names that are assigned at the top level, and nowhere else
// outside functions.
func constantsOf(file *python.File) map[string]bool {
	stores := map[string]int{}
	constants := map[string]bool{}
	for _, stmt := range file.Stmts {
		for _, name := range storedNames(stmt) {
			stores[name.Name]++
			_, isAssignment := stmt.(*python.AssignStmt)
			constants[name.Name] = isAssignment && stores[name.Name] == 1
		}
	}
	maps.DeleteFunc(constants, func(_ string, isConstant bool) bool { return !isConstant })
	return constants
}

// storedNames returns the names that a statement may bind when it runs.
func storedNames(stmt python.Stmt) []*python.Ident {
	var names []*python.Ident
	python.Walk(stmt, func(n python.Node) bool {
		switch n := n.(type) {
		case *python.Ident:
			if n.Role == python.Store {
				names = append(names, n)
			}
		case *python.DefStmt:
			names = append(names, n.Name)
			return false
		case *python.ClassStmt:
			names = append(names, n.Name)
			return false
		case *python.LambdaExpr, *python.Comprehension:
			return false
		}
		return true
	})
	return names
}

func (c *Compiler) checkSet(file *python.File, constants map[string]bool) {
	c.node = nil
	for _, name := range slices.Sorted(maps.Keys(c.options.Set)) {
		binding := file.Globals.Lookup(name)
		switch {
		case constants[name]:
		case binding != nil && binding.IsBound:
			c.note(Problem{
				IsOption: true,
				Text:     name + " cannot be set: the code context must assign it once, at its top level",
			})
		default:
			suggestion := diag.NewList(1).Suggest(name, maps.Keys(constants))
			c.note(Problem{
				IsOption: true,
				Text:     "the code context has no constant " + strconv.Quote(name) + suggestion,
			})
		}
	}
}

func (c *Compiler) declareAll(stmt *python.AssignStmt, constants map[string]bool) {
	for _, name := range storedNames(stmt) {
		if !constants[name.Name] {
			continue
		}

		cell := c.global(name.Name)
		if text, isSet := c.options.Set[name.Name]; isSet {
			cell.value = c.Eval(text, "the value for "+name.Name)
		}
		if n, isNumber := cell.value.(Number); isNumber {
			cell.value = c.declare(name.Name, n, remarkAfter(c.frame.source.text, stmt))
		}
	}
}

// remarkAfter returns the comment at the end of a statement's line.
func remarkAfter(text string, stmt python.Stmt) string {
	rest, _, _ := strings.Cut(text[stmt.Extent().End:], "\n")
	if remark, isComment := strings.CutPrefix(strings.TrimSpace(rest), "#"); isComment {
		return strings.TrimSpace(remark)
	}
	return ""
}

func (c *Compiler) declare(name string, n Number, description string) Number {
	p := &ir.Parameter{IsFloat: n.Kind == Float, Name: name, Description: description, Fixed: c.lessons.fixed[name]}
	if p.Fixed != "" {
		n.Node = c.Const(n.Node.Value)
		c.AddParameter(p, n.Node)
		return n
	}

	n.Node = c.AddParameter(p, n.Node)
	c.parameters[p.Given] = p
	switch n.Kind {
	case Bool:
		isOther := c.Not(c.Equal(n.Node, c.Truth(n.Node)))
		c.System.Require(c.Check(isOther, name+" is True or False, so it must be set to 1 or 0"))
		n.Node = c.Truth(n.Node)
	case Int:
		c.intParameters = append(c.intParameters, n.Node)
	}
	return n
}

// Eval returns the value of an expression, such as a block's parameter. The label names
// it in a problem.
func (c *Compiler) Eval(text, label string) Value {
	x, err := python.ParseExpr(text, c.options.Limits)
	if err != nil {
		c.noteSyntax(err, label)
		panic(refused{})
	}

	outer, node := c.frame, c.node
	c.frame = &frame{source: &source{text: text, label: label}}
	value := c.expression(x.Root)
	c.frame, c.node = outer, node
	return value
}

// Call calls a function that the solver may evaluate at any time, and as often as it likes.
// It must therefore change nothing. [Compiler.Checked] collects its checks.
func (c *Compiler) Call(function Value, args ...Value) Value {
	outer := c.activity
	c.activity = activity{firstCell: c.cellCount + 1}
	defer func() { c.activity = outer }()

	// The arrays that the function is given are its own to change. They take the
	// places of the arguments, so that the caller can see such a change.
	for i, arg := range args {
		if array, isArray := arg.(*Array); isArray {
			args[i] = c.copyOf(array)
		}
	}

	mark := len(c.trail)
	result := c.call(function, &Arguments{Positional: args})
	c.trail = c.trail[:mark]
	return result
}

// CallInAction calls a function within [Compiler.Act].
func (c *Compiler) CallInAction(function Value, args ...Value) Value {
	return c.call(function, &Arguments{Positional: args})
}

// Act adds to an action what some calls of [Compiler.CallInAction] change, check and draw.
func (c *Compiler) Act(a *ir.Action, calls func()) {
	c.Checked()
	outer := c.activity
	c.activity = activity{firstCell: c.cellCount + 1, isAction: true}
	mark := len(c.trail)
	defer func() {
		c.undo(mark)
		c.activity = outer
		c.path = nil
		c.left = false
	}()

	c.path = []*ir.Node{a.Event.Due}
	if !c.survives(calls) {
		c.undo(mark)
	}
	a.Stores = append(a.Stores, c.changesSince(mark)...)
	a.Effects = append(a.Effects, c.checks...)
	c.checks = nil
}
