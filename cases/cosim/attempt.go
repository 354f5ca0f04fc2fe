package cosim

import (
	"context"
	"errors"
	"fmt"
)

// An attempt is one case being run by a pool.
type attempt struct {
	pool    *pool
	shipped *shipment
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
	return errors.Join(runErr, err)
}

// runJob uses a child that has run other cases, if the pool has one. Should that
// one die, an earlier case may be to blame, and a new child decides.
func (a *attempt) runJob(j job) error {
	select {
	case used := <-a.pool.idle:
		died, err := a.runOn(used, j)
		if !died {
			return err
		}
	default:
	}

	fresh, err := startChild(a.shipped)
	if err != nil {
		return err
	}
	_, err = a.runOn(fresh, j)
	return err
}

// runOn runs the job, and then stops the child or hands it back to the pool.
func (a *attempt) runOn(c *child, j job) (died bool, err error) {
	ctx := a.pool.ctx
	if a.pool.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, a.pool.Timeout)
		defer cancel()
	}

	log := logTail{each: a.logLine}
	answer, err := c.run(ctx, j, &log, func() { a.reportTime(c) })
	a.Log = log.lines
	defer func() { a.pool.release(c, err == nil && ctx.Err() == nil) }()

	// Without an answer, a cancelled run or a timeout explains why the process is gone.
	// Only otherwise is the model to blame.
	switch {
	case err != nil:
		return false, err
	case answer != nil:
		a.Results = answer.Results
		a.Samples = answer.Samples
		a.Verdicts = answer.Verdicts
		return false, answer.err()
	case a.pool.ctx.Err() != nil:
		return false, a.pool.ctx.Err()
	case ctx.Err() != nil:
		return false, fmt.Errorf("%s was still running after %v: %w",
			c.suspect(), a.pool.Timeout, ctx.Err())
	case log.crash != "":
		return true, fmt.Errorf("%s crashed: %s", c.suspect(), log.crash)
	}
	return true, fmt.Errorf("%s ended the process: %v", c.suspect(), c.cmd.ProcessState)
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
func (a *attempt) reportTime(c *child) {
	start, stop := a.Plan.Seconds(a.Plan.StartTime), a.Plan.Seconds(a.Plan.StopTime)
	now := seconds(readHeartbeat(c.heartbeatFile()).now)
	if share := (now - start) / (stop - start); share > 0 {
		a.pool.reportProgress(a, min(share, 0.99))
	}
}
