package json5_test

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
	kit "github.com/simformats/simformats/internal/testkit"
)

func parse(text string, dialect *diag.List) (json5.Value, error) {
	v, _, err := json5.Parse(source.Document{Text: text}, json5.Options{MaxDepth: 100, Dialect: dialect})
	return v, err
}

// plain returns a value as encoding/json would.
func plain(v json5.Value) any {
	switch v.Kind {
	case jsonio.Object:
		members := map[string]any{}
		for _, kid := range v.Kids {
			members[kid.Key] = plain(kid)
		}
		return members
	case jsonio.Array:
		elements := []any{}
		for _, kid := range v.Kids {
			elements = append(elements, plain(kid))
		}
		return elements
	case jsonio.Number:
		f, _ := json5.Float(v.Text)
		return f
	case jsonio.Boolean:
		return v.Text == "true"
	case jsonio.String:
		return v.Text
	}
	return nil
}

func TestValues(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		want any
	}{
		"a negative hexadecimal":   {"-0xC8", -200.0},
		"a leading point":          {"+.5e1", 5.0},
		"a trailing point":         {"5.", 5.0},
		"e as a hexadecimal digit": {"0Xc8e4", 51428.0},
		"infinity":                 {"-Infinity", math.Inf(-1)},
		"NaN":                      {"NaN", math.NaN()},
		"escapes":                  {`'a\'"\x41\u00e9\0\v\q'`, "a'\"Aé\x00\vq"},
		"a continued line":         {"'a\\\r\nb'", "ab"},
		"a surrogate pair":         {`"\ud83d\ude00"`, "😀"},
		"space and comments":       {"\ufeff\u00a0[1,/**/2,]//", []any{1.0, 2.0}},
		"keys without quotes": {
			`{$_é1: null, a\u0062: 1, while: true}`, map[string]any{"$_é1": nil, "ab": 1.0, "while": true},
		},
	} {
		t.Run(name, func(t *testing.T) {
			v := kit.Must(parse(c.text, nil))(t)
			kit.Equal(t, plain(v), c.want)
		})
	}
}

func TestDialect(t *testing.T) {
	const text = `{ # comment
		x[0,2]: True, v@step 0.5: 'res', 4@T1.5: False, 0.01: 1, my-case: [T@step, x[0,1]@1.0],
		modelFile: "new\table.xml"}`
	const want = `{
		"x[0,2]": true, "v@step 0.5": "res", "4@T1.5": false, "0.01": 1, "my-case": ["T@step", "x[0,1]@1.0"],
		"modelFile": "new\\table.xml"}`

	problems := diag.NewList(10)
	v := kit.Must(parse(text, problems))(t)
	kit.Equal(t, plain(v), kit.JSON(t, want))
	kit.Equal(t, problems.Sorted(), nil)

	if _, err := parse(text, nil); err == nil {
		t.Error("strict JSON5 took the dialect")
	}
}

func TestCorpus(t *testing.T) {
	// What is not plain JSON is put to Node.js, all at once.
	texts := map[string]string{}
	values := map[string]any{}

	for _, name := range kit.Glob(t, kit.Corpus(t), "json5/*/*") {
		t.Run(filepath.Base(name), func(t *testing.T) {
			text := kit.Text(t, name)
			v, err := parse(text, nil)
			if (err != nil) != strings.HasSuffix(name, ".txt") {
				t.Fatalf("the error is %v, and only a .txt file must have one", err)
			}

			if strings.HasSuffix(name, ".json") {
				kit.Equal(t, plain(v), kit.JSON(t, text))
			} else if err == nil {
				texts[name] = text
				values[name] = plain(v)
			}
		})
	}
	t.Run("node", func(t *testing.T) { kit.Equal(t, values, evaluated(t, texts)) })
}

func FuzzParse(f *testing.F) {
	kit.Seed(f, "cases/*.cases")
	f.Add(`{"a": [1e3, "\u00e9", null], b: +0x1F, 'c': .5, /* */ }`)
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) {
			return
		}

		// What is read, with or without the dialect, can be written as strict JSON5.
		for _, dialect := range []*diag.List{nil, diag.NewList(10)} {
			v, err := parse(text, dialect)
			kit.Positioned(t, err)
			if err == nil {
				again := kit.Must(parse(v.Compact(), nil))(t)
				kit.Equal(t, plain(again), plain(v))
			}
		}

		// JSON means what it means to encoding/json. A short text is not nested too deeply.
		var want any
		isJSON := jsontext.Value(text).IsValid() && json.Unmarshal([]byte(text), &want) == nil
		if isJSON && len(text) < 200 {
			v := kit.Must(parse(text, nil))(t)
			kit.Equal(t, plain(v), want)
		}
	})
}
