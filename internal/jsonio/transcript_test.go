package jsonio_test

import (
	"encoding/json"
	"fmt"
	"io"
	"testing"
	"unicode/utf8"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
	kit "github.com/simformats/simformats/internal/testkit"
)

func TestDocuments(t *testing.T) {
	kit.Transcript(t, "testdata/documents.txtar", func(t *testing.T, input string) string {
		d := jsonio.NewDecoder(source.Document{Text: input}, 10)
		compact := d.Raw()
		if err := d.Finish(); err != nil {
			return kit.Report(err)
		}
		return compact
	})
}

func TestDroppedMembersLeaveThePositionsAsTheyWere(t *testing.T) {
	doc := source.Document{Text: "{\"a\":\r\n[1,\n2], \"a\": 3}"}
	kept := kit.Must(jsonio.KeepLast(doc, 10, diag.NewList(1)))(t)
	kit.Equal(t, kept.Text, "{    \r\n   \n    \"a\": 3}")
}

func TestALargeObjectIsNotWrittenWithANameTwice(t *testing.T) {
	for _, repeated := range []int{0, 16, 19} {
		var e jsonio.Encoder
		e.Object()
		for i := range 20 {
			e.Name(fmt.Sprint(i)).Token("0")
		}
		e.Name(fmt.Sprint(repeated)).Token("0")
		e.End()
		kit.ErrorHas(t, e.Flush(io.Discard), "duplicate member")
	}
}

func TestNothingIsReadAfterAnAbort(t *testing.T) {
	d := jsonio.NewDecoder(source.Document{Text: "[1, 2, 3]"}, 10)
	count := 0
	for range d.Elements {
		d.Number()
		d.Abort(io.ErrClosedPipe)
		count++
	}
	kit.Equal(t, count, 1)
	kit.ErrorIs(t, d.Finish(), io.ErrClosedPipe)
}

// Strings and indentation are passed eight bytes at a time, so each place in a word is tried.
func TestAnyByteInAnyPlaceOfAWord(t *testing.T) {
	for _, template := range []string{`["aaaaaaaaa", "b", "c", "d"]`, "[\n         1]"} {
		for place := 2; place < 11; place++ {
			for c := range byte(utf8.RuneSelf) {
				text := template[:place] + string(c) + template[place+1:]
				d := jsonio.NewDecoder(source.Document{Text: text}, 10)
				d.Raw()
				kit.True(t, (d.Finish() == nil) == json.Valid([]byte(text)),
					fmt.Sprintf("the verdict of encoding/json on %q", text))
			}
		}
	}
}
