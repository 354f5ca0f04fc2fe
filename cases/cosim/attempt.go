package cosim

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
)

// An attempt is one case being run by a pool.
type attempt struct {
	pool *pool
	Outcome
}

// run fills in the outcome, and returns why the case did not run to its end.
func (a *attempt) run() error {
	j := job{Plan: a.Plan}
	if a.pool.Folder == "" {
		return a.runJob(j)
	}

	file, err := newResultsFile(a.pool.Folder, a.pool.study, a.Plan)
	if err != nil {
		return err
	}
	j.Draft = file.draft
	j.Header = file.header
	runErr := a.runJob(j)

	kept, err := file.finish(a.pool.ctx.Err() == nil)
	if kept {
		a.File = file.name
		a.Warnings = append(a.Warnings, file.warnOfSize(a.pool.Limits)...)
	}
	if kept && a.Results == nil {
		a.Samples, err = file.countSamples()
	}
	return errors.Join(runErr, err)
}

func (a *attempt) runJob(j job) (err error) {
	if a.pool.own != nil {
		return a.pool.own.run(a, j)
	}
	if a.pool.briefing == nil {
		return a.runHere(j)
	}

	j.WorkFolder, err = a.pool.workFolder.newCopy()
	if err != nil {
		return fmt.Errorf("the case cannot get a working folder: %w", err)
	}
	defer func() { _ = os.RemoveAll(j.WorkFolder) }() // it goes with the FMUs otherwise

	log := newChildLog(a.pool.study.System, a.logLine)
	answer, err := a.pool.briefing.run(a.pool.ctx, j, a.pool.Timeout, log, a.reportTime)
	if answer != nil {
		a.take(answer)
	}
	a.Log = log.lines
	a.Warnings = append(a.Warnings, log.warnings.diagnostics(err)...)

	a.warnOfFiles("a model wrote %s into its case's own working folder, which is not kept",
		a.pool.workFolder.newFilesIn(j.WorkFolder))
	a.warnOfFiles("%s changed during the run, and all cases share it; "+
		"if a model wrote it, a case may depend on the others", a.pool.workFolder.sharedChanges())
	return err
}

func (a *attempt) take(answer *answer) {
	a.Results = answer.Results
	a.Samples = answer.Samples
	a.Verdicts = answer.Verdicts
}

func (a *attempt) warnOfFiles(format string, names []string) {
	if len(names) == 0 {
		return
	}
	a.Warnings = append(a.Warnings, diag.New(simformats.Warning, diag.Start(a.pool.study.File),
		"model-files", format, textio.Short(strings.Join(names, ", "), 200)))
}

func (a *attempt) logLine(line string) {
	if a.pool.Log == nil {
		return
	}
	a.pool.callbacks.Lock()
	defer a.pool.callbacks.Unlock()
	a.pool.Log(a.Case, line)
}

// reportTime passes on how much of the case's time has passed.
func (a *attempt) reportTime(now float64) {
	start, stop := a.Plan.Seconds(a.Plan.StartTime), a.Plan.Seconds(a.Plan.StopTime)
	if share := (now - start) / (stop - start); share > 0 {
		a.pool.reportProgress(a, min(share, 0.99))
	}
}
