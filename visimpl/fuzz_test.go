package visimpl_test

import (
	"io"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
)

// checkRewrite fails unless what is read can be written, and is then stable.
func checkRewrite[T interface{ Write(io.Writer) error }](t kit.Failer, text string, read func(io.Reader, *visimpl.Options) (T, error)) {
	t.Helper()
	document, err := read(strings.NewReader(text), nil)
	if kit.Positioned(t, err); err == nil {
		written := kit.Written(t, document.Write)
		kit.Equal(t, kit.Written(t, kit.Must(read(strings.NewReader(written), nil))(t).Write), written)
	}
}

func FuzzDocuments(f *testing.F) {
	kit.Seed(f, "visimpl/*.json")
	f.Fuzz(func(t *testing.T, text string) {
		checkRewrite(t, text, visimpl.ReadSubsets)
		checkRewrite(t, text, visimpl.ReadGroups)
		checkRewrite(t, text, visimpl.ReadCameras)
	})
}
