package lower

import (
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/python"
	"github.com/simformats/simformats/internal/textio"
)

// block goes on after a statement with a problem, so that all problems are found at once.
func (c *Compiler) block(stmts []python.Stmt) {
	for _, stmt := range stmts {
		if c.left {
			return
		}
		c.tryStatement(stmt)
	}
}

func (c *Compiler) tryStatement(stmt python.Stmt) {
	frame, saved := c.frame, c.flow
	isDone := false
	defer func() {
		if isDone {
			return
		}
		failure := recover()
		if _, isRefused := failure.(refused); !isRefused {
			panic(failure)
		}

		c.frame, c.flow = frame, saved
		c.spoil(stmt)
		if _, isReturn := stmt.(*python.ReturnStmt); isReturn {
			c.doReturn(spoilt{})
		}
	}()

	c.statement(stmt)
	isDone = true
}

// spoil keeps a problem from being reported again wherever its result is used.
func (c *Compiler) spoil(stmt python.Stmt) {
	for _, name := range storedNames(stmt) {
		c.set(c.cellOf(name), spoilt{})
	}
}

func (c *Compiler) statement(stmt python.Stmt) {
	c.node = stmt
	c.Spend(1)

	switch stmt := stmt.(type) {
	case *python.ExprStmt:
		c.expression(stmt.X)
	case *python.AssignStmt:
		if stmt.Value != nil {
			value := c.expression(stmt.Value)
			for _, target := range stmt.Targets {
				c.assign(target, value)
			}
		}
	case *python.AugAssignStmt:
		c.augment(stmt)
	case *python.IfStmt:
		c.ifChain(stmt.Branches, stmt.Else)
	case *python.ForStmt:
		c.forLoop(stmt)
	case *python.WhileStmt:
		c.whileLoop(stmt)
	case *python.BranchStmt:
		c.jump(stmt.Keyword)
	case *python.ReturnStmt:
		c.doReturn(c.expressionOrNone(stmt.Result))
	case *python.DefStmt:
		c.define(stmt)
	case *python.ImportStmt:
		c.importAll(stmt)
	case *python.AssertStmt:
		c.Require(c.IsTrue(c.expression(stmt.Cond)), "the assertion fails: %s", c.excerpt(stmt.Cond))
	case *python.RaiseStmt:
		c.Require(c.Const(0), "%s", c.excerpt(stmt))
		c.left = true
	case *python.GlobalStmt:
		// The parser has bound the names.
	default:
		keyword := c.excerpt(stmt)
		c.Refuse("%q is not supported", keyword[:python.NameLength(keyword)])
	}
}

// excerpt returns the start of a node's text.
func (c *Compiler) excerpt(n python.Node) string {
	text := c.frame.source.text[n.Extent().Start:n.Extent().End]
	return textio.Short(strings.Join(strings.Fields(text), " "), 100)
}

func (c *Compiler) jump(keyword string) {
	switch keyword {
	case "break":
		c.doBreak()
	case "continue":
		c.leave(c.continues, nil)
	}
}

func (c *Compiler) ifChain(branches []*python.Branch, orElse []python.Stmt) {
	if len(branches) == 0 {
		c.block(orElse)
		return
	}

	first := branches[0]
	question := c.IsTrue(c.expression(first.Cond))
	c.node = first
	c.branch(question, func() Value {
		c.block(first.Body)
		return nil
	}, func() Value {
		c.ifChain(branches[1:], orElse)
		c.node = first
		return nil
	})
}

func (c *Compiler) cellOf(name *python.Ident) *Cell {
	for f := c.frame; f != nil && !name.Binding.IsGlobal(); f = f.outer {
		if cell := f.cells[name.Binding]; cell != nil {
			return cell
		}
	}
	return c.global(name.Name)
}

func (c *Compiler) assign(target python.Expr, value Value) {
	switch target := target.(type) {
	case *python.Ident:
		c.write(c.cellOf(target), value)
	case *python.TupleExpr:
		c.unpack(target.Items, value)
	case *python.ListExpr:
		c.unpack(target.Items, value)
	case *python.IndexExpr:
		c.setItem(c.expression(target.X), c.expression(target.Index), value)
	case *python.DotExpr:
		c.setAttribute(c.expression(target.X), target.Name, value)
	}
}

func (c *Compiler) setAttribute(owner Value, name string, value Value) {
	if object, isObject := owner.(Object); !isObject || !object.SetAttribute(name, value) {
		c.Refuse("setting the attribute %s of %s is not supported", name, owner.Describe())
	}
}

func (c *Compiler) unpack(targets []python.Expr, value Value) {
	items := c.Items(value)
	star := slices.IndexFunc(targets, func(target python.Expr) bool {
		_, isStar := target.(*python.StarExpr)
		return isStar
	})
	if star < 0 && len(items) != len(targets) || len(items) < len(targets)-1 {
		c.Refuse("%d values cannot be unpacked into %d targets", len(items), len(targets))
	}

	for i, target := range targets {
		taken := 1
		if i == star {
			taken = len(items) - (len(targets) - i - 1)
			c.assign(target.(*python.StarExpr).X, c.newList(items[:taken]))
		} else {
			c.assign(target, items[0])
		}
		items = items[taken:]
	}
}

// augment evaluates the parts of its target only once, as Python does.
func (c *Compiler) augment(stmt *python.AugAssignStmt) {
	combined := func(old Value) Value { return c.inPlace(stmt.Op, c.present(old), c.expression(stmt.Value)) }

	switch target := stmt.Target.(type) {
	case *python.Ident:
		c.write(c.cellOf(target), combined(c.load(target)))
	case *python.IndexExpr:
		container, index := c.expression(target.X), c.expression(target.Index)
		c.setItem(container, index, combined(c.item(container, index)))
	case *python.DotExpr:
		owner := c.expression(target.X)
		c.setAttribute(owner, target.Name, combined(c.attribute(owner, target.Name)))
	}
}

// inPlace changes a list or an array, so that its other names see the change.
func (c *Compiler) inPlace(op string, old, operand Value) Value {
	switch old := old.(type) {
	case *List:
		if op == "+" {
			c.extend(old, c.Items(operand))
		} else {
			c.write(old.content, &elements{cells: c.newCells(c.Items(c.binary(op, old, operand)))})
		}
		return old
	case *Array:
		result := c.AsArray(c.binary(op, old, operand))
		if result.Kind > old.Kind && old.Kind != IntOrFloat || !slices.Equal(result.Shape, old.Shape) {
			c.Refuse("the result of %s= does not fit the type or the shape of the array", op)
		}
		c.copyInto(old, result)
		return old
	}
	return c.binary(op, old, operand)
}

func (c *Compiler) importAll(stmt *python.ImportStmt) {
	for _, item := range stmt.Items {
		switch {
		case item.Path == "*":
			c.importStar(stmt.From)
		case stmt.From != "":
			c.write(c.cellOf(item.Name), c.member(module(stmt.From), item.Path))
		case item.HasAlias:
			c.write(c.cellOf(item.Name), module(item.Path))
		default:
			c.write(c.cellOf(item.Name), module(item.Name.Name))
		}
	}
}

// importStar is only for math, as numpy hides built-ins such as sum by others of that name.
func (c *Compiler) importStar(from string) {
	if from != "math" {
		c.Refuse("importing * from %s is not supported; import the names that are used", from)
	}
	for _, name := range mathNames() {
		c.write(c.global(name), c.member("math", name))
	}
}
