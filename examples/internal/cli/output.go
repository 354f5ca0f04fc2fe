package cli

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
)

// untilInterrupted returns a context that ends at an interrupt. That fails a write, so
// that no draft is left behind. A second interrupt ends the program at once.
func untilInterrupted() (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

func (f File) writeTo(w io.Writer) error {
	if !strings.EqualFold(filepath.Ext(f.Name), ".gz") {
		return f.Write(w)
	}

	compressed := gzip.NewWriter(w)
	if err := f.Write(compressed); err != nil {
		return err
	}
	return compressed.Close()
}

// Extension returns the format that an output's name asks for, such as "csv" for a.CSV.gz.
func Extension(name string) string {
	name = strings.TrimSuffix(strings.ToLower(name), ".gz")
	return strings.TrimPrefix(filepath.Ext(name), ".")
}

// IsSameFile reports whether output is the regular file that input is, or that
// standard input comes from if input is "-".
func IsSameFile(input, output string) bool {
	in, inErr := os.Stat(input)
	if input == "-" {
		in, inErr = os.Stdin.Stat()
	}
	out, outErr := os.Stat(output)
	return inErr == nil && outErr == nil && out.Mode().IsRegular() && os.SameFile(in, out)
}

type interruptible struct {
	ctx context.Context
	w   io.Writer
}

func (i interruptible) Write(p []byte) (int, error) {
	if i.ctx.Err() != nil {
		return 0, errors.New("interrupted")
	}
	return i.w.Write(p)
}
