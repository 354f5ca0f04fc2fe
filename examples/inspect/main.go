// Inspect reads, resolves and checks any supported file, and prints a summary
// for a person, or a line of JSON.
//
//	inspect [-json] [-kind K] [-registry F] FILE...
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/pvm"
)

var (
	asJSON       = flag.Bool("json", false, "print a line of JSON for each file, with its diagnostics in it")
	kind         = cli.KindFlag()
	registryFile = flag.String("registry", "", "merge this registry `file` over the built-in one")
	tables       = cli.TableFlags()
)

// A report is what was found in one file, in both forms.
type report struct {
	File        string                 `json:"file"`
	Kind        filekind.Kind          `json:"kind"`
	Diagnostics simformats.Diagnostics `json:"diagnostics"`

	members any      // a struct with the further members of this kind
	lines   []string // for a person
	failed  bool     // an assertion does not hold
}

func (r *report) printf(format string, args ...any) {
	r.lines = append(r.lines, cli.Safe(fmt.Sprintf(format, args...)))
}

// shown is how many lines of a list a person gets.
const shown = 25

// list prints a line for each of the first items.
func list[T any](r *report, items []T, line func(T) string) {
	for _, item := range items[:min(len(items), shown)] {
		r.printf("  %s", line(item))
	}
	if len(items) > shown {
		r.printf("  … and %d more; -json lists all", len(items)-shown)
	}
}

// each maps items to a list that is never nil, and so never null in JSON.
func each[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

func count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func main() {
	cli.Main("inspect [-json] [-kind K] [-registry F] FILE...",
		"Read, resolve and check PathView, sim-explorer and ViSimpl files, and summarize them.", run)
}

func run(ctx context.Context, files []string) (failure error) {
	if len(files) == 0 {
		return cli.UsageError("name a file")
	}
	registry, err := cli.Registry(*registryFile)
	if err != nil {
		return err
	}
	for _, name := range files {
		r := &report{File: name, Kind: "unknown", Diagnostics: simformats.Diagnostics{}}
		err := r.inspect(ctx, registry)
		r.Diagnostics = append(r.Diagnostics, cli.Diagnostics(err)...)
		if err := r.print(); err != nil {
			return err
		}
		if r.failed || r.Diagnostics.Err() != nil {
			failure = cli.ErrReported
		}
	}
	return failure
}

func (r *report) inspect(ctx context.Context, registry *pvm.Registry) error {
	in, err := cli.Open(r.File, *kind)
	if err != nil {
		return err
	}
	defer in.Close()
	switch r.Kind = in.Kind; in.Kind {
	case filekind.Model, filekind.Component:
		return r.model(in, registry)
	case filekind.Registry:
		return r.registry(in)
	case filekind.Cases:
		return r.study(in)
	case filekind.Results:
		return r.results(ctx, in)
	case filekind.System:
		return r.system(in)
	}
	opts, done := in.TableOptions(tables)
	defer done()
	switch in.Kind {
	case filekind.Activity:
		return r.activity(ctx, in.Reader, opts)
	case filekind.Network:
		return r.network(ctx, in.Reader, opts)
	case filekind.Subsets:
		return r.subsets(in.Reader, opts)
	case filekind.Groups:
		return r.groups(in.Reader, opts)
	}
	return r.cameras(in.Reader, opts)
}

func (r *report) print() error {
	if !*asJSON {
		defer cli.Report(r.Diagnostics)
		if r.lines != nil {
			_, err := fmt.Printf("%s: %s\n", cli.Safe(r.File), strings.Join(r.lines, "\n  "))
			return err
		}
		return nil
	}
	line, err := json.Marshal(r)
	if err == nil && r.members != nil {
		var members []byte
		if members, err = json.Marshal(r.members); err == nil {
			line = append(append(line[:len(line)-1], ','), members[1:]...) // one object of the two
		}
	}
	if err != nil {
		return err
	}
	_, err = fmt.Println(cli.SafeJSON(string(line)))
	return err
}
