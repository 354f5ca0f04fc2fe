package json5_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/source"
	kit "github.com/simformats/simformats/internal/testkit"
)

func TestDocuments(t *testing.T) {
	kit.Transcript(t, "testdata/documents.txtar", func(t *testing.T, input string) string {
		describe := func(dialect *diag.List) string {
			v, err := parse(strings.TrimSuffix(input, "\n"), dialect)
			if err != nil {
				return kit.Report(err)
			}
			return v.Compact() + "\n"
		}

		warnings := diag.NewList(10)
		return "strict: " + describe(nil) + "dialect: " + describe(warnings) + kit.Report(warnings.Sorted())
	})
}

func TestMembersThatAreHandedOverGiveTheirMemoryBack(t *testing.T) {
	doc := source.Document{Text: "{" + strings.Repeat("a: [1, 2],", 100) + "}"}
	parseWith := func(each func(*json5.Value)) error {
		budget := source.NewBudget(doc, simformats.Limits{ValueBytes: 1})
		_, _, err := json5.Parse(doc, json5.Options{MaxDepth: 10, Each: each, Budget: budget})
		return err
	}
	kit.NoError(t, parseWith(func(*json5.Value) {}))
	kit.ErrorHas(t, parseWith(nil), "Limits.ValueBytes")
}

func TestPositionsGoOnAfterWhatIsSkimmed(t *testing.T) {
	const skimmed = "x\n\n  xx"
	var got json5.Place
	opts := json5.Options{
		MaxDepth: 10,
		Each:     func(v *json5.Value) { got = v.KeyAt },
		Skim: func(rest string) int {
			return len(rest) - len(strings.TrimPrefix(rest, skimmed))
		},
	}

	_, _, err := json5.Parse(source.Document{Text: "{ " + skimmed + "a: 1}"}, opts)
	kit.NoError(t, err)
	kit.Equal(t, got.In(""), simformats.Position{Line: 3, Column: 5})
}

func TestPatches(t *testing.T) {
	remove := func(i int) func(*json5.Patch, *json5.Value) {
		return func(p *json5.Patch, root *json5.Value) { p.Remove(root, i) }
	}
	add := func(p *json5.Patch, root *json5.Value) { p.Append(root, "z: 0") }

	for name, c := range map[string]struct {
		text   string
		change func(*json5.Patch, *json5.Value)
		want   string
	}{
		"the first of a line":     {text: "[1, 2, 3]", change: remove(0), want: "[2, 3]"},
		"the middle of a line":    {text: "[1,2,  3]", change: remove(1), want: "[1,3]"},
		"the last of a line":      {text: "[1, 2 ]", change: remove(1), want: "[1 ]"},
		"the end of a line":       {text: "[1, 2,\n3]", change: remove(1), want: "[1,\n3]"},
		"the start of a line":     {text: "[1,\n  2, 3]", change: remove(1), want: "[1,\n  3]"},
		"a comma after a comment": {text: "[1 /* a */, 2]", change: remove(0), want: "[/* a */ 2]"},
		"after a # comment":       {text: "{\n a: 1 # c\n}", change: add, want: "{\n a: 1, # c\n z: 0\n}"},
		"after a block comment": {
			text:   "{\r a: 1 /* c */\r}",
			change: add,
			want:   "{\r a: 1, /* c */\r z: 0\r}",
		},
		"a quoted key": {
			text: `{"a:b": 1}`,
			change: func(p *json5.Patch,
				root *json5.Value) {
				p.Rename(&root.Kids[0], p.Key(root, "c"))
			},
			want: `{"c": 1}`,
		},
		"changes in any order": {
			text: "[1, 2]",
			change: func(p *json5.Patch, root *json5.Value) {
				p.Replace(&root.Kids[1], "4")
				p.Replace(&root.Kids[0], "3")
			},
			want: "[3, 4]",
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := &json5.Patch{Text: c.text}
			c.change(p, new(kit.Must(parse(c.text, diag.NewList(1)))(t)))
			kit.Equal(t, p.Result(), c.want)
		})
	}
}

func TestMemoryIsGivenBackOnlyOnce(t *testing.T) {
	doc := source.Document{Text: "{" + strings.Repeat("a: [1, 2],", 100) + "b: [" + strings.Repeat("1,", 1000) + "]}"}
	budget := source.NewBudget(doc, simformats.Limits{ValueBytes: 1})
	_, _, err := json5.Parse(doc, json5.Options{MaxDepth: 10, Each: func(*json5.Value) {}, Budget: budget})
	kit.ErrorHas(t, err, "Limits.ValueBytes")
}

func TestARepeatedKeyIsFoundAtAnyDistance(t *testing.T) {
	for name, c := range map[string]struct {
		between int
		each    func(*json5.Value)
	}{
		"in a small object":   {between: 1},
		"in a large object":   {between: 40},
		"among streamed ones": {between: 1, each: func(*json5.Value) {}},
	} {
		t.Run(name, func(t *testing.T) {
			text := "{a: 1, "
			for i := range c.between {
				text += fmt.Sprintf("k%d: 1, ", i)
			}

			problems := diag.NewList(10)
			opts := json5.Options{MaxDepth: 10, Dialect: problems, Each: c.each}
			_, _, err := json5.Parse(source.Document{Text: text + "a: 2}"}, opts)
			kit.NoError(t, err)
			kit.ErrorHas(t, problems.Err(), `duplicate key "a": it is also at 1:2`)
		})
	}
}

func TestIndentStep(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"tabs":                     {text: "{\n\ta: 1}", want: "\t"},
		"no members":               {text: "{}", want: "  "},
		"no indentation":           {text: "{\na: 1}", want: "  "},
		"a member further out":     {text: "\t{\n   a: 1}", want: "  "},
		"a member after a comment": {text: "{\n\t/* first */ a: 1}", want: "  "},
	} {
		t.Run(name, func(t *testing.T) {
			object := kit.Must(parse(c.text, nil))(t)
			kit.Equal(t, (&json5.Patch{Text: c.text}).IndentStep(&object), c.want)
		})
	}
}
