package jsonio_test

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
	kit "github.com/simformats/simformats/internal/testkit"
)

// echo copies a value through the decoder's typed methods and the encoder.
func echo(d *jsonio.Decoder, e *jsonio.Encoder) {
	switch d.Kind() {
	case jsonio.Object:
		e.Object()
		for name := range d.Members {
			echo(d, e.Name(name))
		}
		e.End()
	case jsonio.Array:
		e.List()
		for range d.Elements {
			echo(d, e)
		}
		e.End()
	case jsonio.String:
		e.Text(d.Text())
	default:
		e.Token(d.Raw())
	}
}

func TestErrors(t *testing.T) {
	kit.CheckProblems(t, []kit.Problem{
		{Text: `{"a": 1§,}`, Want: "error syntax: trailing comma"},
		{Text: "[1,\r\n §// one\n2]", Want: "error syntax: no comment"},
		{Text: "{\"é\": 1,\r §\"é\": 2}", Want: "error duplicate-member: also at 1:2"},
		{Text: `{"été": §'x'}`, Want: "error syntax: double quotes"},
		{Text: `{"a": [1, §`, Want: "error truncated: truncated"},
		{Text: `{"a": §"b`, Want: "error truncated: inside this string"},
		{Text: `[§"C:\dir"]`, Want: "error syntax: invalid escape"},
		{Text: `[§NaN]`, Want: "error syntax: no NaN"},
		{Text: `{} §{}`, Want: "error syntax: the end of the file"},
		{Text: `[[[§[]]]]`, Want: "error limit: Limits.Depth"},
		{Text: "{\n§<<<<<<< HEAD\n}", Want: "error merge-conflict: resolve"},
	}, func(text string) error {
		d := jsonio.NewDecoder(source.Document{Text: text}, 3)
		d.Raw()
		return d.Finish()
	})
}

func FuzzAgainstJSONText(f *testing.F) {
	kit.Seed(f, "visimpl/*.json")
	f.Add(`[-0.5e+3, "\ud83d\ude00\n", "\ud800", true, null, {"a": {}, "\u0061": 01}]`)
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) || strings.Count(text, "[")+strings.Count(text, "{") > 5000 {
			return
		}
		var e jsonio.Encoder
		d := jsonio.NewDecoder(source.Document{Text: text}, 5000)
		echo(d, &e)
		err, want := d.Finish(), jsontext.Value(text)
		kit.Positioned(t, err)
		if (err == nil) != want.IsValid() {
			t.Fatalf("got %v, but jsontext says valid = %t", err, want.IsValid())
		} else if err == nil {
			got := jsontext.Value(kit.Written(t, e.Flush))
			kit.NoError(t, got.Format())
			kit.NoError(t, want.Format())
			kit.Equal(t, string(got), string(want))
		}
	})
}
