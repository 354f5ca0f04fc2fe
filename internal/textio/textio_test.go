package textio_test

import (
	"io"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/internal/textio"
)

func TestOnlyExtremeNumbersGetAnExponent(t *testing.T) {
	for f, want := range map[float64]string{
		0:     "0",
		1e-6:  "0.000001",
		1e-7:  "1e-07",
		1e20:  "100000000000000000000",
		-1e21: "-1e+21",
	} {
		kit.Equal(t, textio.FormatFloat(f), want)
	}
}

func TestPrintable(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"plain text":         {text: "é\u200d~", want: "é\u200d~"},
		"controls":           {text: "a\n\x7f", want: `a\n\x7f`},
		"a change of course": {text: "a\u202e", want: `a\u202e`},
		"invalid UTF-8":      {text: "a\xff", want: "a\ufffd"},
	} {
		t.Run(name, func(t *testing.T) { kit.Equal(t, textio.Printable(c.text), c.want) })
	}
}

// A stingy writer takes nothing.
type stingy struct{ err error }

func (w stingy) Write([]byte) (int, error) { return 0, w.err }

func TestAShortWriteIsAnError(t *testing.T) {
	kit.ErrorIs(t, textio.Write(stingy{}, []byte("a")), io.ErrShortWrite)
	kit.ErrorIs(t, textio.Write(stingy{err: io.ErrClosedPipe}, []byte("a")), io.ErrClosedPipe)
}
