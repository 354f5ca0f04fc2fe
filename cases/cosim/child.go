package cosim

// This file is the parent's side of a child process. worker.go is the child's.

import (
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/process"
)

// A shipment is what all the children of a run get.
type shipment struct {
	executable string
	workshop   []byte // encoded once, since a large model takes long to encode
}

func (p *pool) ship() (*shipment, error) {
	if p.study.System == nil {
		return nil, diag.Errorf(diag.Start(p.study.File), "missing-system",
			"the study cannot be run: its system %q was not found", cmp.Or(p.study.ModelFile, "OspSystemStructure.xml"))
	}
	executable, err := os.Executable()
	if err != nil {
		return nil, err
	}
	p.workshop, err = unpack(p.ctx, p.study.System, p.Options)
	if err != nil {
		return nil, err
	}

	var encoded bytes.Buffer
	err = gob.NewEncoder(&encoded).Encode(p.workshop)
	return &shipment{executable: executable, workshop: encoded.Bytes()}, err
}

// A child is one case, running in a process of its own.
type child struct {
	*pool
	Outcome
	job job
	log logTail
}

func (c *child) run(shipped *shipment) error {
	dir, err := os.MkdirTemp(c.workshop.Dir, "case")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }() // it goes with the workshop otherwise
	c.job = job{Plan: c.Plan, Dir: dir}

	if c.Folder == "" {
		return c.supervise(shipped)
	}
	file, err := newResultsFile(c.Folder, c.study, c.Plan)
	if err != nil {
		return err
	}
	c.job.Draft = file.draft
	c.job.Header = file.header

	runErr := c.supervise(shipped)
	kept, err := file.finish(c.ctx.Err() == nil)
	if kept {
		c.File = file.name
	}
	return errors.Join(runErr, err)
}

// supervise runs the process, and returns why the case did not run to its end.
func (c *child) supervise(shipped *shipment) error {
	ctx := c.ctx
	if c.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.Timeout)
		defer cancel()
	}

	state, err := c.execute(ctx, shipped)
	c.Outcome.Log = c.log.lines
	if err != nil {
		return cmp.Or(ctx.Err(), err)
	}

	// Only an answer proves that the case ran, since a model may call exit(0).
	answer, err := readAnswer(c.job.answerFile())
	switch {
	case err == nil:
		c.Results = answer.Results
		c.Samples = answer.Samples
		c.Verdicts = answer.Verdicts
		return answer.err()
	case c.ctx.Err() != nil:
		return c.ctx.Err()
	case ctx.Err() != nil:
		return fmt.Errorf("%s was still running after %v: %w", c.suspect(), c.Timeout, ctx.Err())
	case c.log.crash != "":
		return fmt.Errorf("%s crashed: %s", c.suspect(), c.log.crash)
	}
	return fmt.Errorf("%s ended the process: %v", c.suspect(), state)
}

// suspect names the component that was last called, and the time.
func (c *child) suspect() string {
	beat := readHeartbeat(c.job.heartbeatFile())
	components := c.workshop.System.Components
	if beat.component < 1 || int(beat.component) > len(components) {
		return "the case"
	}
	return fmt.Sprintf("component %q, at t = %v s,", components[beat.component-1].Name, seconds(beat.now))
}

// execute starts the process, and waits until it and all that it started are gone.
func (c *child) execute(ctx context.Context, shipped *shipment) (*os.ProcessState, error) {
	output, outputEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer output.Close()

	cmd := exec.CommandContext(ctx, shipped.executable)
	cmd.Env = append(os.Environ(), workerVariable+"=1", "GOTRACEBACK=none", "TMPDIR="+c.job.Dir)
	cmd.Stdout = outputEnd
	cmd.Stderr = outputEnd
	process.Isolate(cmd)

	// The input stays open until the process ends. Its end tells a child that its
	// parent is gone.
	input, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	_ = outputEnd.Close() // the child has a copy
	if err != nil {
		return nil, err
	}

	logged := make(chan struct{})
	go func() {
		defer close(logged)
		c.log.read(output, c.logLine)
	}()
	stopPolling := c.pollProgress()

	// A child that dies early breaks the pipe, and its state then says more.
	sendErr := c.send(input, shipped)
	if sendErr != nil {
		_ = process.KillGroup(cmd.Process)
	}
	_ = cmd.Wait()
	_ = process.KillGroup(cmd.Process)
	stopPolling()

	// A process that has left the group may hold the pipe open for good.
	abandon := time.AfterFunc(time.Second, func() { _ = output.Close() })
	defer abandon.Stop()
	<-logged

	if _, isBrokenPipe := errors.AsType[*os.PathError](sendErr); isBrokenPipe {
		sendErr = nil
	}
	return cmd.ProcessState, sendErr
}

func (c *child) send(input io.Writer, shipped *shipment) error {
	if _, err := input.Write(shipped.workshop); err != nil {
		return err
	}
	return gob.NewEncoder(input).Encode(c.job)
}

func (c *child) logLine(line string) {
	if c.pool.Log == nil {
		return
	}
	c.callbacks.Lock()
	defer c.callbacks.Unlock()
	c.pool.Log(c.Case, line)
}

// pollProgress reports how far the case has come, until stop is called.
func (c *child) pollProgress() (stop func()) {
	if c.Progress == nil {
		return func() {}
	}

	start, end := c.Plan.Seconds(c.Plan.StartTime), c.Plan.Seconds(c.Plan.StopTime)
	stopped := make(chan struct{})
	go func() {
		ticker := time.NewTicker(200 * time.Millisecond)
		defer ticker.Stop()
		for {
			select {
			case <-stopped:
				return
			case <-ticker.C:
				share := (seconds(readHeartbeat(c.job.heartbeatFile()).now) - start) / (end - start)
				if share > 0 {
					c.reportProgress(c, min(share, 0.99))
				}
			}
		}
	}()

	// The send waits for the goroutine, so no report comes after it.
	return func() { stopped <- struct{}{} }
}
