package beamio

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
)

func init() {
	register.DoFn3x1[context.Context, string, func(batch), error](&listCasesFn{})
	register.DoFn3x1[context.Context, batch, func(Outcome), error](&runCasesFn{})
	register.Emitter1[batch]()
	register.Emitter1[Outcome]()
}

// StudyOptions adjust [RunStudy]. Nil, like a zero field, means the default.
type StudyOptions struct {
	// Cases names the cases to run, and Descendants adds those below them. The default is all.
	Cases       []string
	Descendants bool

	// Experiment tells each model the stop time and its own default tolerance.
	Experiment bool

	// Timeout ends a case that has run for this long. The default is no limit.
	Timeout time.Duration

	// Folder, if set, gets a results file for each case, and the outcomes have no Results.
	Folder string

	// BatchSize is how many cases a worker takes at a time, and unpacks the FMUs for.
	// The default is 32.
	BatchSize int

	Limits simformats.Limits
}

// An Outcome is what came of running one case.
type Outcome struct {
	// Row has the case's name, settings, final values and verdicts, and why it failed to run.
	Row cases.Row

	// Index is the case's place among those that were run, since a collection has no order.
	Index int

	// Passed says that the case ran to its end, and that all its assertions hold.
	Passed bool

	Results  *cases.Results
	Warnings simformats.Diagnostics
	Log      []string // the last lines that the models logged or printed
}

// RunStudy runs the cases of the named study on its FMUs, and returns a collection with an
// [Outcome] for each. Every worker must be able to open the study, its system and the FMUs.
//
// A case that fails is an outcome. The job fails only if the study cannot be read, or a
// results file cannot be stored. A case that is run twice gives the same outcome and file.
//
// Running an FMU runs its author's native code on the workers.
func RunStudy(s beam.Scope, name string, opts *StudyOptions) beam.PCollection {
	s = s.Scope("beamio.RunStudy")
	o := *cmp.Or(opts, new(StudyOptions))

	batches := beam.ParDo(s, &listCasesFn{Options: o}, beam.Create(s, name))

	// The list of cases need not go to each worker, and Reshuffle spreads the batches.
	o.Cases = nil
	return beam.ParDo(s, &runCasesFn{Study: name, Options: o}, beam.Reshuffle(s, batches))
}

type batch struct {
	First int // the index of the first case
	Names []string
}

func readStudy(ctx context.Context, name string, limits simformats.Limits) (*cases.Study, error) {
	tree, within := treeOf(ctx, name)
	return cases.ReadFile(within, &cases.Options{FS: tree, Limits: limits})
}

type listCasesFn struct {
	Options StudyOptions
}

func (fn *listCasesFn) ProcessElement(ctx context.Context, name string, emit func(batch)) error {
	const defaultBatchSize = 32
	o := fn.Options
	study, err := readStudy(ctx, name, o.Limits)
	if err != nil {
		return err
	}

	// A study without cases gets an outcome that says so.
	names := study.Select(o.Cases, o.Descendants)
	if len(names) == 0 {
		names = []string{cases.Base}
	}

	first := 0
	for part := range slices.Chunk(names, cmp.Or(max(o.BatchSize, 0), defaultBatchSize)) {
		emit(batch{First: first, Names: part})
		first += len(part)
	}
	return nil
}

type runCasesFn struct {
	Study   string
	Options StudyOptions

	study  *cases.Study
	places map[string][]int // of the cases with each name
}

func (fn *runCasesFn) Setup(ctx context.Context) error {
	var err error
	fn.study, err = readStudy(ctx, fn.Study, fn.Options.Limits)
	if err != nil {
		return err
	}

	fn.places = map[string][]int{}
	for i, c := range fn.study.Cases {
		fn.places[c.Name] = append(fn.places[c.Name], i)
	}
	return nil
}

// part returns the study with only the named cases and their ancestors, so that
// the work for a batch does not grow with the whole sweep.
func (fn *runCasesFn) part(names []string) *cases.Study {
	isKept := map[int]bool{}
	pending := append(slices.Clone(names), cases.Base)
	for len(pending) > 0 {
		name := pending[0]
		pending = pending[1:]

		for _, i := range fn.places[name] {
			if !isKept[i] {
				isKept[i] = true
				pending = append(pending, fn.study.Cases[i].Parent)
			}
		}
	}

	part := *fn.study
	part.Cases = nil
	for _, i := range slices.Sorted(maps.Keys(isKept)) {
		part.Cases = append(part.Cases, fn.study.Cases[i])
	}
	return &part
}

func (fn *runCasesFn) ProcessElement(ctx context.Context, b batch, emit func(Outcome)) error {
	o := fn.Options
	run := &cosim.Options{
		Cases:      b.Names,
		Timeout:    o.Timeout,
		Experiment: o.Experiment,
		Limits:     o.Limits,
	}
	run.FS, _ = treeOf(ctx, fn.Study)

	// A local folder is written to as the samples come, in constant memory.
	remote, _ := treeOf(ctx, o.Folder)
	if remote == nil {
		run.Folder = o.Folder
	}

	index := b.First
	for outcome := range cosim.RunAll(ctx, fn.part(b.Names), run) {
		// A worker that is being shut down says nothing about the case.
		if err := ctx.Err(); err != nil {
			return err
		}

		if remote != nil && outcome.Results != nil {
			if err := store(ctx, o.Folder, outcome); err != nil {
				return err
			}
		}

		sent := Outcome{
			Row:      outcome.Row(),
			Index:    index,
			Passed:   outcome.Passed(),
			Warnings: outcome.Warnings,
			Log:      outcome.Log,
		}
		if o.Folder == "" {
			sent.Results = outcome.Results
		}
		emit(sent)
		index++
	}
	return nil
}

func store(ctx context.Context, folder string, outcome cosim.Outcome) error {
	results := outcome.Plan.Header("")
	results.Times = outcome.Results.Times
	results.Columns = outcome.Results.Columns
	return WriteFile(ctx, strings.TrimSuffix(folder, "/")+"/"+results.FileName(), results.Write)
}
