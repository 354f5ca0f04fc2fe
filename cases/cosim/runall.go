package cosim

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/diag"
)

// An Outcome is what came of running one case.
type Outcome struct {
	Case string
	Plan *cases.Plan // nil if the case cannot be resolved

	// Results are those so far if the run failed, and nil if it never started or
	// its process died. With Options.Folder they have only the last record of each
	// column, and File has them all.
	Results *cases.Results
	File    string
	Samples int

	// Verdicts has one for each assertion, unless Results is nil.
	Verdicts []cases.Verdict

	// Err says why the case did not run to its end. An assertion that does not
	// hold is no error.
	Err error

	Warnings simformats.Diagnostics
	Log      []string // the last lines that the models logged or printed
	Elapsed  time.Duration
}

// Passed reports whether the case ran to its end, and all its assertions hold.
func (o Outcome) Passed() bool {
	return o.Err == nil && !slices.ContainsFunc(o.Verdicts, func(v cases.Verdict) bool {
		return !v.Holds
	})
}

// RunAll runs a study's cases on its FMUs, several at once, each in a child
// process. It yields an outcome for every case, in the order of Options.Cases or
// else of the study. One case's failure never stops another.
//
// Once ctx is done, the children are ended, and the cases that are left fail with
// its error. When the loop ends, for whatever reason, no process and no temporary
// file is left.
func RunAll(ctx context.Context, study *cases.Study, opts *Options) iter.Seq[Outcome] {
	return func(yield func(Outcome) bool) {
		ctx, cancel := context.WithCancel(ctx)
		p := newPool(ctx, study, opts.withDefaults())
		defer p.close()
		defer cancel()

		// Each case gets a channel of its own, so that the outcomes come in order
		// while a slow case holds up no worker.
		var waiting []chan Outcome
		for outcome := range p.selected() {
			for !p.tryToStart(outcome, &waiting) {
				if !yield(<-waiting[0]) {
					return
				}
				waiting = waiting[1:]
			}
		}
		for _, done := range waiting {
			if !yield(<-done) {
				return
			}
		}
	}
}

// A pool runs cases, a limited number at once.
type pool struct {
	Options
	ctx   context.Context
	study *cases.Study
	total int

	// prepare unpacks the FMUs when the first case needs them.
	prepare  func() (*shipment, error)
	workshop *workshop

	slots   chan struct{}
	idle    chan *child
	running sync.WaitGroup

	callbacks sync.Mutex // held around Log and Progress, and for shares
	shares    map[*attempt]float64
	finished  int
}

func newPool(ctx context.Context, study *cases.Study, opts Options) *pool {
	p := &pool{
		Options: opts,
		ctx:     ctx,
		study:   study,
		slots:   make(chan struct{}, opts.Workers),
		idle:    make(chan *child, opts.Workers),
		shares:  map[*attempt]float64{},
	}
	p.prepare = sync.OnceValues(p.ship)
	return p
}

// close waits for the cases, whose context must be done, and ends the children.
func (p *pool) close() {
	p.running.Wait()
	close(p.idle)
	for c := range p.idle {
		c.stop()
	}

	if p.workshop != nil {
		_ = p.workshop.remove() // the outcomes are out, so there is no one left to tell
	}
}

// release keeps a child for another case, if that case cannot tell it from a new
// one. Starting a process takes far longer than a short case does. The limit on
// its cases bounds what a model can leak.
func (p *pool) release(c *child, wentWell bool) {
	const mostCases = 100
	if wentWell && c.contained && c.cases < mostCases {
		p.idle <- c
		return
	}
	c.stop()
}

// tryToStart waits until it can start a case, and then adds the case's channel to
// waiting. It gives up as soon as the first of waiting has an outcome to be yielded.
func (p *pool) tryToStart(outcome Outcome, waiting *[]chan Outcome) bool {
	// A nil channel is never ready, so with nothing waiting only a free slot ends the wait.
	var first chan Outcome
	if len(*waiting) > 0 {
		first = (*waiting)[0]
	}

	select {
	case p.slots <- struct{}{}:
	case ready := <-first:
		// The outcome goes back for the caller to take.
		first <- ready
		return false
	}

	done := make(chan Outcome, 1)
	*waiting = append(*waiting, done)
	p.running.Go(func() {
		done <- p.run(outcome)
		<-p.slots
	})
	return true
}

// selected yields an outcome with a plan, or with an error, for each case to run.
func (p *pool) selected() iter.Seq[Outcome] {
	return func(yield func(Outcome) bool) {
		if p.study == nil || len(p.study.Cases) == 0 {
			_, err := p.study.Resolve(cases.Base, nil)
			yield(Outcome{Case: cases.Base, Err: err})
			return
		}

		names := p.study.Select(p.Cases, p.Descendants)
		p.total = len(names)
		i := 0
		for plan, err := range p.study.PlansOf(names, &cases.Options{Limits: p.Limits}) {
			if !yield(Outcome{Case: names[i], Plan: plan, Err: err}) {
				return
			}
			i++
		}
	}
}

func (p *pool) run(outcome Outcome) Outcome {
	a := &attempt{pool: p, Outcome: outcome}
	defer p.reportProgress(a, 1)

	a.Err = cmp.Or(a.Err, p.ctx.Err())
	if a.Err == nil {
		a.shipped, a.Err = p.prepare()
	}
	if a.Err != nil {
		return a.Outcome
	}

	start := time.Now()
	a.Warnings = warnOfSlowComponents(p.study.System, a.Plan)
	a.Err = a.run()
	a.Elapsed = time.Since(start)
	return a.Outcome
}

// reportProgress notes what share of a case is done, which is 1 only at its end.
func (p *pool) reportProgress(a *attempt, share float64) {
	if p.Progress == nil {
		return
	}
	p.callbacks.Lock()
	defer p.callbacks.Unlock()

	p.shares[a] = share
	if share == 1 {
		delete(p.shares, a)
		p.finished++
	}

	done := float64(p.finished)
	for _, share := range p.shares {
		done += share
	}
	p.Progress(done, p.total)
}

// warnOfSlowComponents warns where a sample is not from the time that it bears.
func warnOfSlowComponents(system *cases.System, plan *cases.Plan) simformats.Diagnostics {
	if system.Algorithm == cases.ECCO {
		return nil
	}

	var warnings simformats.Diagnostics
	base := cmp.Or(system.StepSize, seconds(defaultBaseStep))
	for _, c := range system.Components {
		// The component takes so many base steps at once. Its samples are on time only
		// if each step of the case is a whole number of its own.
		period := math.Floor(c.StepSize/base + 1e-6)
		steps := plan.Seconds(plan.StepSize) / (period * base)
		isUsed := slices.ContainsFunc(plan.Variables, func(b cases.Binding) bool {
			return slices.Contains(b.Components, c.Name)
		})

		if period > 1 && isUsed && math.Abs(steps-math.Round(steps)) > 1e-6*steps {
			warnings = append(warnings, diag.New(simformats.Warning, c.Pos, "step-size",
				"%q takes steps of %.6g s, so some of its samples in the case %q are from up to that much later; "+
					"make the case's stepSize a multiple of it", c.Name, period*base, plan.Case))
		}
	}
	return warnings
}

// Row returns the outcome as a row of a [cases.Table].
func (o Outcome) Row() cases.Row {
	row := o.Plan.Row(o.Results, o.Verdicts)
	row.Case = o.Case
	if o.Err != nil {
		row.Problem = o.Err.Error()
	}
	return row
}
