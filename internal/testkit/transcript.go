package testkit

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
	"github.com/rogpeppe/go-internal/txtar"

	"github.com/simformats/simformats/internal/diag"
)

// invisibles lets a transcript show the bytes that an editor would hide or change.
var invisibles = strings.NewReplacer("␉", "\t", "␍", "\r", "␠", " ", "␀", "\x00", "␦", "\xe9", "␄\n", "")

// anywhereMark ends the name of a case whose positions no user could count on, such as the
// place where memory runs out. Its answer has none.
const anywhereMark = "(anywhere)"

var position = regexp.MustCompile(` at \d+:\d+`)

// Transcript runs the cases in a txtar file. Each is two sections: the input under the
// case's name, and under "want" what describe must return for it. With SIMFORMATS_UPDATE
// set, it writes those answers instead, to be read before they are committed.
//
// In an input, ␉ is a tab, ␍ a carriage return, ␠ a space, ␀ a zero byte, and ␦ a byte
// that is not UTF-8. A line that ends in ␄ has no line feed.
func Transcript(t *testing.T, file string, describe func(t *testing.T, input string) string) {
	t.Helper()
	archive := Must(txtar.ParseFile(file))(t)
	isUpdate := os.Getenv("SIMFORMATS_UPDATE") != ""
	if len(archive.Files) == 0 {
		t.Fatalf("%s has no cases", file)
	}

	updated := &txtar.Archive{Comment: archive.Comment}
	for i, section := range archive.Files {
		if section.Name == "want" {
			continue
		}
		var want string
		if i+1 < len(archive.Files) && archive.Files[i+1].Name == "want" {
			want = strings.TrimSpace(string(archive.Files[i+1].Data))
		}

		got := want
		t.Run(section.Name, func(t *testing.T) {
			got = strings.TrimSpace(describe(t, invisibles.Replace(string(section.Data))))
			if strings.HasSuffix(section.Name, anywhereMark) {
				got = position.ReplaceAllString(got, "")
			}
			if got != want && !isUpdate {
				difference := diff.Diff("want", []byte(want+"\n"), "got", []byte(got+"\n"))
				t.Errorf("%s:%d: the answer differs\n%s", file, lineOf(archive, i), difference)
			}
		})
		updated.Files = append(updated.Files, section, txtar.File{Name: "want", Data: []byte(got + "\n\n")})
	}

	if isUpdate {
		WriteFile(t, file, strings.TrimSuffix(string(txtar.Format(updated)), "\n"))
	}
}

// lineOf returns the line on which a section begins.
func lineOf(archive *txtar.Archive, section int) int {
	before := txtar.Format(&txtar.Archive{Comment: archive.Comment, Files: archive.Files[:section]})
	return 1 + strings.Count(string(before), "\n")
}

// Settings decodes the first line of an input into a value, if that line is a "?"
// and JSON. It returns the rest of the input.
func Settings[T any](t Failer, input string, into *T) string {
	t.Helper()
	line, rest, _ := strings.Cut(input, "\n")
	text, found := strings.CutPrefix(line, "? ")
	if !found {
		return input
	}

	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	NoError(t, decoder.Decode(into))
	return rest
}

// Report returns a line for each diagnostic in err, or for err itself.
func Report(err error) string {
	var b strings.Builder
	for _, d := range diag.From(err) {
		fmt.Fprintf(&b, "%s %s at %v: %s\n", d.Severity, d.Code, d.Position, d.Message)
	}
	if b.Len() == 0 && err != nil && err.Error() != "" {
		return "failed: " + err.Error() + "\n"
	}
	return b.String()
}
