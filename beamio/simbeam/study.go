package main

import (
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/simformats/simformats/beamio"
	"github.com/simformats/simformats/cases"
)

var (
	descendants = flag.Bool("descendants", false, "study: add the cases below those that are named")
	timeout     = flag.Duration("timeout", 0, "study: end a case after this `time`")
)

func init() {
	register.DoFn3x1[context.Context, []byte, func(*beamio.Outcome) bool, error](&writeTableFn{})
	register.Iter1[beamio.Outcome]()
}

// A tally is how a study went.
type tally struct {
	Cases  int      `json:"cases"`
	Failed []string `json:"failed"`
}

func runStudy(ctx context.Context, name string, caseNames []string) error {
	p, s := beam.NewPipelineWithRoot()
	opts := &beamio.StudyOptions{
		Cases:       caseNames,
		Descendants: *descendants,
		Timeout:     *timeout,
		Folder:      inOutput("results"),
	}
	outcomes := beamio.RunStudy(s, name, opts)

	write := &writeTableFn{Table: inOutput("outcomes.csv"), Tally: inOutput("outcomes.json")}
	beam.ParDo0(s, write, beam.Impulse(s), beam.SideInput{Input: outcomes})
	if err := execute(ctx, p); err != nil {
		return err
	}

	var t tally
	if err := readJSON(ctx, write.Tally, &t); err != nil {
		return err
	}
	if len(t.Failed) > 0 {
		return fmt.Errorf("%d of %d cases failed, such as %q; see %s",
			len(t.Failed), t.Cases, t.Failed[0], write.Table)
	}
	fmt.Printf("all %d cases passed; see %s\n", t.Cases, write.Table)
	return nil
}

type writeTableFn struct {
	Table, Tally string
}

func (fn *writeTableFn) ProcessElement(
	ctx context.Context, _ []byte, next func(*beamio.Outcome) bool,
) error {
	outcomes := collect(next)
	slices.SortFunc(outcomes, func(a, b beamio.Outcome) int {
		return cmp.Compare(a.Index, b.Index)
	})

	var table cases.Table
	t := tally{Cases: len(outcomes), Failed: []string{}}
	for _, o := range outcomes {
		table = append(table, o.Row)
		if !o.Passed {
			t.Failed = append(t.Failed, o.Row.Case)
		}
	}

	if err := beamio.WriteFile(ctx, fn.Table, table.WriteCSV); err != nil {
		return err
	}
	return writeJSON(ctx, fn.Tally, t)
}

// collect returns all of a side input.
func collect[T any](next func(*T) bool) []T {
	var all []T
	for {
		var item T
		if !next(&item) {
			return all
		}
		all = append(all, item)
	}
}

func writeJSON[T any](ctx context.Context, name string, value T) error {
	return beamio.WriteFile(ctx, name, func(w io.Writer) error {
		return json.NewEncoder(w).Encode(value)
	})
}

// readJSON reads what a worker has written, since a pipeline returns no values.
func readJSON[T any](ctx context.Context, name string, into *T) error {
	system, err := filesystem.New(ctx, name)
	if err != nil {
		return err
	}
	defer system.Close()

	data, err := filesystem.Read(ctx, system, name)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, into)
}
