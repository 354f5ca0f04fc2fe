package cases_test

import (
	"encoding/json"
	"io"
	"strings"
	"testing"

	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

// A command is a line of a transcript. It sets the case's name, and one other field.
type command struct {
	Case            string
	Set             *cases.Setting
	Assert          *cases.Assertion
	Whole           *cases.Case
	Result, Rename  string
	RemoveSetting   string
	RemoveResult    string
	RemoveAssertion string
}

func (c command) apply(e *cases.Editor) error {
	switch {
	case c.Set != nil:
		return e.SetSetting(c.Case, c.Set.Key, c.Set.Values...)
	case c.Assert != nil:
		return e.SetAssertion(c.Case, *c.Assert)
	case c.Whole != nil:
		c.Whole.Name = c.Case
		return e.SetCase(*c.Whole)
	case c.Result != "":
		return e.SetResult(c.Case, c.Result)
	case c.Rename != "":
		return e.RenameCase(c.Case, c.Rename)
	case c.RemoveSetting != "":
		return e.RemoveSetting(c.Case, c.RemoveSetting)
	case c.RemoveResult != "":
		return e.RemoveResult(c.Case, c.RemoveResult)
	case c.RemoveAssertion != "":
		return e.RemoveAssertion(c.Case, c.RemoveAssertion)
	}
	return e.RemoveCase(c.Case)
}

func TestEdits(t *testing.T) {
	kit.Transcript(t, "testdata/edits.txtar", func(t *testing.T, input string) string {
		text, edits, _ := strings.Cut(input, "\n\n")
		editor := kit.Must(cases.Edit(strings.NewReader(text), nil))(t)

		var failures string
		for line := range strings.Lines(edits) {
			var c command
			kit.NoError(t, json.Unmarshal([]byte(line), &c))
			failures += kit.Report(c.apply(editor))
		}

		visible := strings.NewReplacer("\r", "␍", "\t", "␉", "\xe9", "␦")
		return failures + visible.Replace(kit.Written(t, editor.Write))
	})
}

func TestAnEditorMustComeFromEdit(t *testing.T) {
	for _, e := range []*cases.Editor{nil, new(cases.Editor)} {
		kit.ErrorHas(t, kit.Failure(e.Study()), "nil")
		kit.ErrorHas(t, e.Write(io.Discard), "nil")
		kit.ErrorHas(t, e.SetCase(cases.Case{Name: "a"}), "nil")
		kit.ErrorHas(t, e.RemoveCase("a"), "nil")
	}
}

func TestEditsRefuseInvalidText(t *testing.T) {
	e := kit.Must(cases.Edit(strings.NewReader(study("")), nil))(t)
	kit.ErrorHas(t, e.SetSetting("base", "g", cases.String("\xff")), "UTF-8")
	kit.ErrorHas(t, e.SetCase(cases.Case{Name: "\xff"}), "cannot be the name of a case")
}
