package visimpl_test

import (
	"io"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
)

// A writer is the content of a file.
type writer interface{ Write(io.Writer) error }

// checkRewrite fails unless what is read can be written, and is then stable.
func checkRewrite[T writer](t kit.Failer, text string, read func(io.Reader, *visimpl.Options) (T, error)) {
	t.Helper()
	document, err := read(strings.NewReader(text), nil)
	kit.Positioned(t, err)
	if err != nil {
		return
	}

	written := kit.Written(t, document.Write)
	again := kit.Must(read(strings.NewReader(written), nil))(t)
	kit.Equal(t, kit.Written(t, again.Write), written)
}

func FuzzDocuments(f *testing.F) {
	kit.Seed(f, "visimpl/*.json")
	f.Fuzz(func(t *testing.T, text string) {
		checkRewrite(t, text, visimpl.ReadSubsets)
		checkRewrite(t, text, visimpl.ReadGroups)
		checkRewrite(t, text, visimpl.ReadCameras)
	})
}
