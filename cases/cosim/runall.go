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
	"github.com/simformats/simformats/internal/ticks"
)

// RunAll runs a study's cases on its FMUs, several at once, each in a new process
// and on files of its own. It yields an outcome for every case, in the order of
// Options.Cases or else of the study. One case's failure never stops another.
//
// If all the components are PathView models, the cases run in this process, and need no files.
//
// Once ctx is done, the children are ended, and the cases that are left fail with
// its error. When the loop ends, for whatever reason, no process and no temporary
// file is left.
func RunAll(ctx context.Context, study *cases.Study, opts *Options) iter.Seq[Outcome] {
	return runPool(ctx, study, nil, opts)
}

// runPool uses the study's system if own is nil.
func runPool(
	ctx context.Context, study *cases.Study, own *ownSimulator, opts *Options,
) iter.Seq[Outcome] {
	return func(yield func(Outcome) bool) {
		ctx, cancel := context.WithCancel(ctx)
		p := newPool(ctx, study, opts.withDefaults())
		p.own = own
		defer p.close()
		defer cancel()

		next, stop := iter.Pull(p.selected())
		defer stop()
		upcoming, hasMore := next()

		// Each case gets a channel of its own, so that the outcomes come in order
		// while a slow case holds up no worker.
		var started []chan Outcome
		for hasMore || len(started) > 0 {
			// A nil channel is never ready.
			var queue chan task
			var oldest chan Outcome
			if hasMore {
				p.addWorker()
				queue = p.queue
			}
			if len(started) > 0 {
				oldest = started[0]
			}

			select {
			case queue <- upcoming:
				started = append(started, upcoming.done)
				upcoming, hasMore = next()
			case outcome := <-oldest:
				started = started[1:]
				if !yield(outcome) {
					return
				}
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
	own   *ownSimulator

	// prepare unpacks the FMUs when the first case needs them.
	prepare    func() error
	unpacked   *unpacked
	briefing   *briefing // nil if there is no FMU, and so no child
	workFolder *workFolder

	queue   chan task
	workers int // that have been started
	running sync.WaitGroup

	callbacks sync.Mutex // held around Log and Progress, and for shares
	shares    map[*attempt]float64
	finished  int
}

// A task is a case that waits for a worker.
type task struct {
	Outcome
	done chan Outcome
}

// queueLength lets cases wait if none needs a process. Such a case may take less time than
// it takes to wake a worker.
func queueLength(study *cases.Study) int {
	if study == nil || study.System == nil || slices.ContainsFunc(study.System.Components, isFMU) {
		return 0
	}
	return 64
}

func newPool(ctx context.Context, study *cases.Study, opts Options) *pool {
	p := &pool{
		Options: opts,
		ctx:     ctx,
		study:   study,
		queue:   make(chan task, queueLength(study)),
		shares:  map[*attempt]float64{},
	}
	p.prepare = sync.OnceValue(p.unpack)
	return p
}

func (p *pool) unpack() error {
	if p.study.System == nil {
		return diag.Errorf(diag.Start(p.study.File), "missing-system",
			"the study cannot be run: its system %q was not found",
			cmp.Or(p.study.ModelFile, "OspSystemStructure.xml"))
	}
	w, err := unpack(p.ctx, p.study.System, p.Options)
	if err != nil {
		return err
	}

	p.unpacked = w
	if !w.hasFMUs() {
		return nil
	}

	w.Debug = w.Debug || WantsDebugLog(p.study)
	p.briefing, err = newBriefing(w)
	if err != nil {
		return err
	}
	p.workFolder, err = newWorkFolder(w.Dir, p.Folder)
	return err
}

// close waits for the cases, whose context must be done, and removes the files.
func (p *pool) close() {
	close(p.queue)
	p.running.Wait()
	if p.briefing != nil {
		_ = p.briefing.remove() // the outcomes are out, so there is no one left to tell
	}
}

// addWorker starts one, unless there are enough.
func (p *pool) addWorker() {
	if p.workers == p.Workers {
		return
	}
	p.workers++
	p.running.Go(func() {
		for t := range p.queue {
			t.done <- p.run(t.Outcome)
		}
	})
}

func newTask(outcome Outcome) task { return task{Outcome: outcome, done: make(chan Outcome, 1)} }

// selected yields a task with a plan, or with an error, for each case to run.
func (p *pool) selected() iter.Seq[task] {
	return func(yield func(task) bool) {
		if p.study == nil || len(p.study.Cases) == 0 {
			_, err := p.study.Resolve(cases.Base, nil)
			yield(newTask(Outcome{Case: cases.Base, Err: err}))
			return
		}

		names := p.study.Select(p.Cases, p.Descendants)
		p.total = len(names)
		i := 0
		for plan, err := range p.study.PlansOf(names, &cases.Options{Limits: p.Limits}) {
			if !yield(newTask(Outcome{Case: names[i], Plan: plan, Err: err})) {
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
	if a.Err == nil && p.own == nil {
		a.Err = p.prepare()
	}
	if a.Err != nil {
		return a.Outcome
	}

	start := time.Now()
	if system := p.study.System; p.own == nil {
		a.Warnings = slices.Concat(warnOfSlowComponents(system, a.Plan),
			warnOfLostPulses(system, a.Plan), warnOfLostStarts(p.unpacked.systemWires, a.Plan))
	}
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
	var warnings simformats.Diagnostics
	base := cmp.Or(system.StepSize, ticks.Seconds(ticks.DefaultBase))
	for _, c := range system.Components {
		period := periodOf(system, c)
		if period == 1 {
			continue
		}

		// The component's samples are on time only if each step of the case, the last one
		// too, is a whole number of the component's steps.
		ownStep := float64(period) * base
		isWhole := func(span float64) bool {
			steps := plan.Seconds(span) / ownStep
			return math.Abs(steps-math.Round(steps)) <= 1e-6*min(steps, 1000)
		}
		isOnTime := isWhole(plan.StepSize) && isWhole(plan.StopTime-plan.StartTime)
		isUsed := slices.ContainsFunc(plan.Variables, func(b cases.Binding) bool {
			return slices.Contains(b.Components, c.Name)
		})

		if isUsed && !isOnTime {
			warnings = append(warnings, diag.New(simformats.Warning, c.Pos, "step-size",
				"%q takes steps of %.6g s, so some of its samples in the case %q are from up to "+
					"that much later; make the case's stepSize and length multiples of it",
				c.Name, ownStep, plan.Case))
		}
	}
	return warnings
}
