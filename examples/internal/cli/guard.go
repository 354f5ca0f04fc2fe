package cli

import (
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/simformats/simformats"
)

// A Guard writes a program's outputs, and keeps them from destroying a file. Without
// Force, an output replaces only an empty file, or a file of its own format that is no
// input.
//
//	var guard = cli.GuardFlag()
//	…
//	guard.Protect(input, referenced)
//	return guard.Write(cli.File{Name: *output, Format: cli.Signals, Write: run.WriteCSV})
type Guard struct {
	Force bool

	inputs []string
}

// A File is one output. It goes to standard output if its name is empty or "-", and is
// compressed if its name ends in .gz.
type File struct {
	Name   string
	Format Format
	Write  func(io.Writer) error

	// Rewrites names an input that the file may replace, because Write fails
	// unless it keeps all that the input holds.
	Rewrites string
}

// GuardFlag defines the flag -force.
func GuardFlag() *Guard {
	g := new(Guard)
	flag.BoolVar(&g.Force, "force", false,
		"let an output replace an input, or a file of another kind")
	return g
}

// Protect adds inputs: the files that the command line names, and those that they refer
// to. Empty names are ignored. A File's Write may still call it.
func (g *Guard) Protect(inputs ...string) { g.inputs = append(g.inputs, inputs...) }

// Check returns an error if one of the files would destroy something. Write checks too,
// so Check is for refusing before long work, and for files that a library writes.
func (g *Guard) Check(files ...File) error {
	var refusals simformats.Diagnostics
	for _, f := range files {
		if reason := g.objection(f); reason != "" {
			refusals = append(refusals, refusal(f.Name, reason)...)
		}
	}
	return refusals.Err()
}

// refusal returns the error for a file that only -force replaces. The reason
// follows the file's name, as in "is an input".
func refusal(name, reason string) simformats.Diagnostics {
	problems := Warning(name, "overwrite", fmt.Sprintf(
		"%s %s, and is not overwritten; choose another output, or use -force", name, reason))
	problems[0].Severity = simformats.Error
	return problems
}

// objection returns why a file must not be written, or "" if it may be.
func (g *Guard) objection(f File) string {
	old, err := os.Stat(f.Name)
	if g.Force || f.isStandardOutput() || err != nil || !old.Mode().IsRegular() || old.Size() == 0 {
		return ""
	}

	isReplaced := func(input string) bool { return IsSameFile(input, f.Name) }
	switch {
	case isReplaced(f.Rewrites):
		return ""
	case slices.ContainsFunc(g.inputs, isReplaced):
		return "is an input"
	}

	held, err := formatOfFile(f.Name)
	switch {
	case err != nil:
		return "cannot be read to see what it holds"
	case held == nothing: // once it is decompressed
		return ""
	case held == unknown:
		return fmt.Sprintf("holds something other than %s", f.Format)
	case held != f.Format:
		return fmt.Sprintf("holds %s, not %s", held, f.Format)
	case g.isInSeriesOfInputs(f.Name):
		return "is numbered like the inputs, so it may be one of them"
	case g.isFirstOfPattern(f.Name):
		return "is named like the inputs, and sorts before them, so it may be one of them"
	}
	return ""
}

// isInSeriesOfInputs reports whether a name looks like the first that a shell makes of
// "-o spikes-*.csv". The content cannot tell such a recording from an earlier output.
func (g *Guard) isInSeriesOfInputs(name string) bool {
	series := map[string]bool{}
	for _, input := range g.inputs {
		if seriesOf(input) == seriesOf(name) {
			series[filepath.Clean(input)] = true
		}
	}

	// With one input, "-o step2.csv step1.csv" is meant as it is written.
	for input := range series {
		if len(series) > 1 || filepath.Clean(name) < input {
			return true
		}
	}
	return false
}

// isFirstOfPattern is for a star that stands for letters or a folder, as in "-o r_*.csv" and
// "-o r*/s.csv". It takes two inputs to show where the star was.
func (g *Guard) isFirstOfPattern(name string) bool {
	inputs := slices.Compact(slices.Sorted(slices.Values(g.inputs)))
	inputs = slices.DeleteFunc(inputs, func(input string) bool {
		return Extension(input) != Extension(name)
	})
	if len(inputs) < 2 || name > inputs[0] {
		return false
	}

	// Of sorted names, the first and the last have the start that all have.
	first, last := inputs[0], inputs[len(inputs)-1]
	shared := 0
	for shared < min(len(first), len(last)) && first[shared] == last[shared] {
		shared++
	}
	_, start := filepath.Split(first[:shared])
	return start != "" && strings.HasPrefix(name, first[:shared])
}

var digits = regexp.MustCompile(`[0-9]+(\.[0-9]+)?`)

// seriesOf returns a file's name with 0 for each number in it. The folder's numbers stay,
// since "-o out1/a.csv out2/a.csv" is as likely to be meant.
func seriesOf(name string) string {
	folder, base := filepath.Split(name)
	return filepath.Join(folder, digits.ReplaceAllString(base, "0"))
}

// Write writes all the files, or none. It warns of a name that promises another format.
func (g *Guard) Write(files ...File) error {
	ctx, stop := untilInterrupted()
	defer stop()

	writes := map[string]func(io.Writer) error{}
	for _, f := range files {
		if f.isStandardOutput() {
			continue
		}
		if writes[f.Name] != nil {
			return UsageError(f.Name + " is named for two outputs")
		}

		// The check follows the draft, since only reading shows which files an input refers to.
		writes[f.Name] = func(draft io.Writer) error {
			if err := f.writeTo(interruptible{ctx: ctx, w: draft}); err != nil {
				return err
			}
			return g.Check(files...)
		}
	}
	if err := simformats.WriteFiles(writes); err != nil {
		return err
	}
	stop()

	for _, f := range files {
		if f.isStandardOutput() {
			if err := f.Write(os.Stdout); err != nil {
				return err
			}
		} else if !f.Format.suits(f.Name) {
			Report(Warning(f.Name, "extension", fmt.Sprintf(
				"the name promises another format, and the file holds %s; name it .%s",
				f.Format, extensions[f.Format][0])))
		}
	}
	return nil
}

func (f File) isStandardOutput() bool { return f.Name == "" || f.Name == "-" }
