package expr

import (
	"strings"

	"github.com/simformats/simformats/internal/python"
)

// mayBeGlobal is also true of a class's own name where the class reads it: until the class
// has assigned it, that is the global.
func mayBeGlobal(name *python.Ident) bool {
	return name.Binding.IsGlobal() ||
		name.Binding.Scope.Kind == python.ClassScope && name.Role == python.Load
}

func binds(name *python.Ident) bool {
	return name.Role == python.Store || name.Role == python.Delete
}

// eachMention calls visit for each global name within n, and says whether an attribute or an
// element of it is taken there.
func eachMention(n python.Node, visit func(name *python.Ident, isSelected bool)) {
	var selected python.Node // the walk comes to it next
	python.Walk(n, func(n python.Node) bool {
		switch n := n.(type) {
		case *python.DotExpr:
			selected = n.X
		case *python.IndexExpr:
			selected = n.X
		case *python.Ident:
			if mayBeGlobal(n) {
				visit(n, python.Node(n) == selected)
			}
		}
		return true
	})
}

// walkInTime visits n and all within it. It says of each node whether it is deferred: in the
// body of a function or of a generator, and so may run at any later time.
func walkInTime(n python.Node, isDeferred bool, visit func(n python.Node, isDeferred bool)) {
	visit(n, isDeferred)
	python.Children(n, func(child python.Node) {
		walkInTime(child, isDeferred || defers(n, child), visit)
	})
}

func defers(parent, child python.Node) bool {
	switch parent := parent.(type) {
	case *python.DefStmt:
		_, isBody := child.(python.Stmt)
		return isBody
	case *python.LambdaExpr:
		return child == python.Node(parent.Body)
	case *python.Comprehension:
		return parent.Kind == python.Generator
	}
	return false
}

// rootOf returns the name that an expression such as a.b[0].c starts with, or nil.
func rootOf(x python.Expr) *python.Ident {
	for {
		switch inner := x.(type) {
		case *python.Ident:
			return inner
		case *python.DotExpr:
			x = inner.X
		case *python.IndexExpr:
			x = inner.X
		default:
			return nil
		}
	}
}

// dottedName returns a global name with its attributes, such as np.linalg.inv, or else "".
func dottedName(x python.Expr) string {
	switch x := x.(type) {
	case *python.Ident:
		if x.Binding.IsGlobal() {
			return x.Name
		}
	case *python.DotExpr:
		if owner := dottedName(x.X); owner != "" {
			return owner + "." + x.Name
		}
	}
	return ""
}

// targetsOf returns what a node assigns to or deletes, apart from plain names.
func targetsOf(n python.Node) []python.Expr {
	var whole []python.Expr
	switch n := n.(type) {
	case *python.AssignStmt:
		whole = n.Targets
	case *python.AugAssignStmt:
		whole = append(whole, n.Target)
	case *python.DelStmt:
		whole = n.Targets
	case *python.ForStmt:
		whole = append(whole, n.Target)
	case *python.ForClause:
		whole = append(whole, n.Target)
	case *python.WithStmt:
		for _, item := range n.Items {
			whole = append(whole, item.Target)
		}
	}

	var parts []python.Expr
	for _, target := range whole {
		python.Walk(target, func(n python.Node) bool {
			switch n.(type) {
			case *python.DotExpr, *python.IndexExpr:
				parts = append(parts, n.(python.Expr))
				return false
			}
			return true
		})
	}
	return parts
}

// importedPath returns the dotted name of what an import binds: "import a.b" binds a.
func importedPath(s *python.ImportStmt, item *python.ImportItem) string {
	switch {
	case s.From != "":
		return s.From + "." + item.Path
	case item.HasAlias:
		return item.Path
	}
	return item.Name.Name
}

var (
	reflectiveNames   = set("exec eval globals __builtins__")
	reflectiveMembers = set("__globals__ __builtins__ f_globals f_locals getmodule")
	reflectiveModules = set("__main__ builtins")
)

// MayReflect reports whether a text has any of the words by which code can reach global
// names by their spelling. It is quicker than a parse.
func MayReflect(text string) bool {
	words := [...]string{
		"eval", "exec", "globals", "locals", "vars", "dir", "module", "builtins", "__",
		"bmat", ".r_", ".c_",
	}
	for _, word := range words {
		if strings.Contains(text, word) {
			return true
		}
	}
	return false
}

// reflection returns the word by which a node reaches global names by their spelling, or "".
func reflection(n python.Node) string {
	switch n := n.(type) {
	case *python.Ident:
		if n.Binding.IsGlobal() && !n.Binding.IsBound && reflectiveNames[n.Name] {
			return n.Name
		}
	case *python.DotExpr:
		if reflectiveMembers[n.Name] || n.Name == "modules" && dottedName(n.X) == "sys" {
			return n.Name
		}
	case *python.IndexExpr:
		if dottedName(n.Index) == "__name__" {
			return "__name__"
		}

		// NumPy looks up the names in np.r_["a, b"] among the caller's.
		owner, isDotted := n.X.(*python.DotExpr)
		_, isText := textOf(n.Index)
		if isDotted && (owner.Name == "r_" || owner.Name == "c_") && isText {
			return owner.Name
		}
	case *python.Literal:
		if text, _ := n.Value.(string); reflectiveMembers[text] {
			return text // getattr(f, "__globals__")
		}
	case *python.CallExpr:
		return reflectiveCall(n)
	case *python.ImportStmt:
		for _, item := range n.Items {
			path := importedPath(n, item)
			module, _, _ := strings.Cut(path, ".")
			if reflectiveModules[module] || path == "sys.modules" {
				return path
			}
		}
	}
	return ""
}

func reflectiveCall(call *python.CallExpr) string {
	switch name := dottedName(call.Func); name {
	case "bmat", "np.bmat", "numpy.bmat":
		if call.Args != nil && !hasDisplay(call.Args[0].Value) {
			return name // np.bmat("a, b; c, d")
		}
	case "locals", "vars", "dir":
		// A model may well have a variable called vars, so only a call counts.
		if len(call.Args) == 0 {
			return name
		}
	case "__import__", "import_module", "importlib.import_module":
		module, isKnown := onlyText(call)
		if !isKnown || reflectiveModules[module] || module == "sys" {
			return name
		}
	}
	return ""
}

// textOf returns the value of a string literal.
func textOf(x python.Expr) (text string, found bool) {
	literal, isLiteral := x.(*python.Literal)
	if !isLiteral {
		return "", false
	}
	text, found = literal.Value.(string)
	return text, found
}

// onlyText returns the argument of a call such as eval("k").
func onlyText(call *python.CallExpr) (text string, found bool) {
	if len(call.Args) != 1 || call.Args[0].Keyword != "" {
		return "", false
	}
	return textOf(call.Args[0].Value)
}

// tampering is like reflection, and also finds what sets attributes by their spelling, with
// which code could change NumPy itself.
func tampering(n python.Node) string {
	switch n := n.(type) {
	case *python.DotExpr:
		if n.Name == "__dict__" {
			return n.Name
		}
	case *python.CallExpr:
		if name := dottedName(n.Func); name == "setattr" || name == "vars" {
			return name
		}
	}
	return reflection(n)
}

// mayHandOnModule finds f(np) and sys.modules, through which code can assign np.pi.
func mayHandOnModule(n python.Node) bool {
	switch n := n.(type) {
	case *python.DotExpr:
		return dottedName(n) == "sys.modules"
	case *python.CallExpr:
		for _, arg := range n.Args {
			if name := dottedName(arg.Value); name == "np" || name == "numpy" || name == "math" {
				return true
			}
		}
	}
	return false
}
