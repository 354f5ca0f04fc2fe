// Package cli holds what the example programs share: flags, exit statuses, and
// safe output.
package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/simformats/simformats"
)

// ErrReported makes a program fail with nothing more to say.
var ErrReported = errors.New("failed")

// A UsageError is a wrong command line.
type UsageError string

// Error returns the message.
func (e UsageError) Error() string { return string(e) }

// Main parses the flags, calls run with the other arguments, and exits with 0,
// with 1 for an error, or with 2 for wrong usage.
func Main(usage, about string, run func(ctx context.Context, args []string) error) {
	showVersion := flag.Bool("version", false, "print the version, and exit")
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "usage: %s\n\n%s\n\n", usage, about)
		flag.PrintDefaults()
	}
	args := parseFlags(os.Args[1:])
	if *showVersion {
		program, _, _ := strings.Cut(usage, " ")
		fmt.Println(program, version())
		return
	}

	err := run(context.Background(), args)
	if wrong, ok := errors.AsType[UsageError](err); ok {
		fmt.Fprintf(os.Stderr, "%s\nusage: %s\n", Safe(string(wrong)), usage)
		os.Exit(2)
	}
	if err != nil {
		if !errors.Is(err, ErrReported) {
			Report(Diagnostics(err))
		}
		os.Exit(1)
	}
}

func version() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return "(unknown)"
	}
	return info.Main.Version + " " + info.GoVersion
}

// Interruptible returns a context that ends at Ctrl-C, or when the program is told
// to end. A second Ctrl-C ends the program at once.
func Interruptible(ctx context.Context) (context.Context, context.CancelFunc) {
	// While this is listened for, a write to a closed pipe fails instead of
	// killing the program before it has cleaned up. It does not end the context,
	// as the pipe may be that of one worker which has died.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

// parseFlags takes flags before and after the other arguments, up to a "--".
func parseFlags(args []string) (others []string) {
	for len(args) > 0 {
		_ = flag.CommandLine.Parse(args) // it exits on an error
		rest := flag.Args()
		used := len(args) - len(rest)
		if len(rest) == 0 || used > 0 && args[used-1] == "--" {
			return append(others, rest...)
		}

		others = append(others, rest[0])
		args = rest[1:]
	}
	return others
}

// singleFlag defines a flag that holds one value. A later value replaces an earlier one
// with a warning, since "-subset a -subset b" looks as if it kept both.
func singleFlag(name, usage string, set func(string) error) {
	var earlier *string
	flag.Func(name, usage, func(text string) error {
		if earlier != nil && *earlier != text {
			message := fmt.Sprintf("-%s takes one value, so %q replaces %q", name, text, *earlier)
			Report(simformats.Diagnostics{
				{Severity: simformats.Warning, Code: "ignored", Message: message},
			})
		}
		earlier = &text
		return set(text)
	})
}

func setText(into *string) func(string) error {
	return func(text string) error {
		*into = text
		return nil
	}
}

// Diagnostics returns any error as diagnostics.
func Diagnostics(err error) simformats.Diagnostics {
	if ds, ok := errors.AsType[simformats.Diagnostics](err); ok || err == nil {
		return ds
	}

	d := simformats.Diagnostic{Severity: simformats.Error, Code: "io", Message: err.Error()}
	if onFile, ok := errors.AsType[*fs.PathError](err); ok {
		d.File = onFile.Path
		d.Message = "cannot " + onFile.Op + ": " + onFile.Err.Error()
	}
	return simformats.Diagnostics{d}
}

// Report prints diagnostics to standard error.
func Report(ds simformats.Diagnostics) {
	for _, d := range ds {
		fmt.Fprintln(os.Stderr, d)
	}
}

// Check prints diagnostics, and returns [ErrReported] if one is an error.
func Check(ds simformats.Diagnostics) error {
	Report(ds)
	if ds.Err() != nil {
		return ErrReported
	}
	return nil
}

// Warning returns a warning about a whole file.
func Warning(file, code, message string) simformats.Diagnostics {
	pos := simformats.Position{File: file, Line: 1, Column: 1}
	return simformats.Diagnostics{{
		Severity: simformats.Warning,
		Code:     code,
		Position: pos,
		Message:  message,
	}}
}

// Count returns a number with its noun: "1 spike", "2 spikes".
func Count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Safe escapes whatever in a file's text could steer a terminal.
func Safe(text string) string { return simformats.Printable(text) }

// SafeJSON does the same to a line of JSON, whose value stays the same.
func SafeJSON(line string) string {
	var b strings.Builder
	for _, r := range line {
		if r > '~' && r <= 0xffff && Safe(string(r)) != string(r) {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
