package testkit

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/simformats/simformats/internal/diag"
)

// invisibles lets a transcript show the bytes that an editor would hide or change.
var invisibles = strings.NewReplacer("␉", "\t", "␍", "\r", "␠", " ", "␀", "\x00", "␦", "\xe9", "␄\n", "")

// wideMark ends the name of a case whose positions depend on the size of a word, such as the
// place where memory runs out. With smaller words, all but the positions is compared.
const wideMark = "(positions for 64 bits)"

var position = regexp.MustCompile(`\d+:\d+`)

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
			if strconv.IntSize < 64 && strings.HasSuffix(section.Name, wideMark) {
				got, want = position.ReplaceAllString(got, ""), position.ReplaceAllString(want, "")
			}
			if got != want && !isUpdate {
				t.Errorf("%s: given\n%s\ngot\n%s\n\nwant\n%s", file, section.Data, got, want)
			}
		})
		updated.Files = append(updated.Files, section, txtar.File{Name: "want", Data: []byte(got + "\n\n")})
	}

	if isUpdate {
		WriteFile(t, file, strings.TrimSuffix(string(txtar.Format(updated)), "\n"))
	}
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
