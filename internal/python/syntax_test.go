package python

import (
	"cmp"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
)

// textsOf returns the text of each node of one type, with | between them.
func textsOf[N Node](t *testing.T, text string) string {
	var texts []string
	for _, n := range nodesOf[N](mustParse(t, text)) {
		texts = append(texts, text[n.Extent().Start:n.Extent().End])
	}
	return strings.Join(texts, "|")
}

// CPython's tree has no place for these, or not the true one.
func TestExtents(t *testing.T) {
	kit.Equal(t, textsOf[*Param](t, "def f(a, b: c = (1), *d: e, **g): 0"), "a|b: c = (1)|d: e|g")
	kit.Equal(t, textsOf[*ForClause](t, "(a for a in (b) if c async for d in e )"),
		"for a in (b) if c|async for d in e")
	kit.Equal(t, textsOf[*Branch](t, "if a: b\nelif c:\n d # e\nelse: f"), "if a: b|elif c:\n d")
	kit.Equal(t, textsOf[*Case](t, "match a:\n case 1: b\n case c if d:\n  e\n\n"),
		"case 1: b|case c if d:\n  e")
	kit.Equal(t, textsOf[*Ident](t, "import a.b, c as d\nglobal e\nclass F: pass"), "a|d|e|F")

	const formatted = `x = 'a' "b" f'c{d!r:e{f}}g{{{ h = }' '''i'''`
	kit.Equal(t, textsOf[*Field](t, formatted), "{d!r:e{f}}|{f}|{ h = }")
	kit.Equal(t, textsOf[*FString](t, formatted), formatted[len("x = "):]+"|e{f}")
	kit.Equal(t, textsOf[*Literal](t, formatted), `a' "b" f'c|e|g{{{ h = |i`)
	kit.Equal(t, textsOf[*Literal](t, "f'{{{a}}}'"), "{|}")
	kit.Equal(t, textsOf[*Comprehension](t, "f'{ a for a in b }'"), "a for a in b")
	kit.Equal(t, textsOf[*TupleExpr](t, "f'{ a, b }'"), "a, b")
}

func TestAValueStartsWithItsParentheses(t *testing.T) {
	for _, text := range []string{"a = (1)", "a = b =  (1)", "a: int = (1)"} {
		assignment := mustParse(t, text).Stmts[0].(*AssignStmt)
		kit.Equal(t, text[assignment.ValueStart:assignment.End], "(1)")
	}
}

func TestRoles(t *testing.T) {
	var roles []Role
	for _, name := range nodesOf[*Ident](mustParse(t, "global a; b: c; d: e = 1; f += 1; del g")) {
		roles = append(roles, name.Role)
	}
	kit.Equal(t, roles, []Role{Declare, Declare, Load, Store, Load, Store, Delete})
}

func TestAFieldSaysWhetherItEchoes(t *testing.T) {
	fields := nodesOf[*Field](mustParse(t, "f'{a=}a={a!r}'"))
	kit.Equal(t, []bool{fields[0].Echoes, fields[1].Echoes}, []bool{true, false})
}

func TestWhatIsKnownOfAnExpression(t *testing.T) {
	for _, want := range []struct {
		text             string
		tokens           int
		needsParentheses bool
	}{
		{text: " a ", tokens: 1},
		{text: "(a, '#')", tokens: 5},
		{text: "f'{a}'", tokens: 5},
		{text: "a, *b", tokens: 4, needsParentheses: true},
		{text: "a # b", tokens: 1, needsParentheses: true},
		{text: "\n a\n+ b", tokens: 3, needsParentheses: true},
		{text: "a\r", tokens: 1, needsParentheses: true},
	} {
		t.Run(want.text, func(t *testing.T) {
			x, err := ParseExpr(want.text, simformats.Limits{})
			kit.Equal(t, err, nil)
			kit.Equal(t, x.Text, want.text)
			kit.Equal(t, x.Tokens, want.tokens)
			kit.Equal(t, x.NeedsParentheses, want.needsParentheses)

			inParentheses := mustParse(t, "("+want.text+"\n)").Stmts[0].(*ExprStmt).X
			d := dumper{text: want.text, inFormatted: true}
			kit.Equal(t, d.dump(x.Root), d.dump(inParentheses))
		})
	}
}

// nodesIn returns the nodes that a value holds, without looking into them.
func nodesIn(v reflect.Value) []Node {
	var nodes []Node
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		if n, isNode := v.Interface().(Node); isNode && !v.IsNil() {
			nodes = append(nodes, n)
		}
	case reflect.Slice:
		for i := range v.Len() {
			nodes = append(nodes, nodesIn(v.Index(i))...)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			nodes = append(nodes, nodesIn(v.Field(i))...)
		}
	}
	return nodes
}

func TestChildrenAreAllTheNodesInANodeInTheOrderOfTheText(t *testing.T) {
	for _, text := range snippets(t) {
		file, err := Parse(text, simformats.Limits{})
		if err != nil {
			continue
		}

		for _, n := range nodesOf[Node](file) {
			want := nodesIn(reflect.ValueOf(n).Elem())
			slices.SortFunc(want, func(a, b Node) int {
				return cmp.Compare(a.Extent().End, b.Extent().End)
			})

			var got []Node
			Children(n, func(child Node) { got = append(got, child) })
			if !slices.Equal(got, want) {
				t.Errorf("%q: %T has the children %v, want %v", text, n, got, want)
			}
			if name, isName := n.(*Ident); isName && name.Binding == nil {
				t.Errorf("%q: %s has no variable", text, name.Name)
			}
		}
	}
}

func TestWalkLeavesOutWhatIsBelowARefusedNode(t *testing.T) {
	const text = "a.b + c"
	var visited []string
	visit := func(n Node) bool {
		visited = append(visited, text[n.Extent().Start:n.Extent().End])
		_, isDot := n.(*DotExpr)
		return !isDot
	}
	Walk(nil, visit)
	Walk(mustParse(t, text).Stmts[0].(*ExprStmt).X, visit)
	kit.Equal(t, visited, []string{text, "a.b", "c"})
}
