package cli

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/simformats/simformats"
)

// Output calls write on standard output if name is empty or "-", and otherwise
// replaces the named file, whole or not at all. A file named .gz is compressed.
// It refuses to replace any of keep.
func Output(name string, keep []string, write func(io.Writer) error) error {
	if name == "" || name == "-" {
		return write(os.Stdout)
	}
	for _, input := range keep {
		if IsSameFile(input, name) {
			return fmt.Errorf("%s is an input, and is not overwritten; choose another output with -o",
				name)
		}
	}

	// An interrupt fails the write, so that no draft is left behind. A second one
	// ends the program at once.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)

	return simformats.WriteFile(name, func(file io.Writer) error {
		w := interruptible{ctx: ctx, w: file}
		if !strings.EqualFold(filepath.Ext(name), ".gz") {
			return write(w)
		}

		compressed := gzip.NewWriter(w)
		if err := write(compressed); err != nil {
			return err
		}
		return compressed.Close()
	})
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
