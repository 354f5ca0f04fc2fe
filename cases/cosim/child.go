package cosim

// This file is the parent's side of a child process. worker.go is the child's.
// They talk like this:
//
//  1. The parent writes the unpacked system and one job to the child's input.
//  2. The child runs the job. All that it prints is the case's log. Before each call to a
//     model it notes the component and the time in the heartbeat, a file that both can see.
//  3. The child writes its answer to a file, and prints the mailbox's Mark.
//
// If the output ends before that line, the child has died, and the heartbeat says where.
// If the input ends, the parent has died, and the child removes the parent's files.
//
// No child gets a second job. A library can leave too much behind in its process, such
// as a static variable of C++ or a mode of the floating-point unit.

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"github.com/simformats/simformats/internal/fmu"
	"github.com/simformats/simformats/internal/process"
	"github.com/simformats/simformats/internal/ticks"
)

// progressInterval is how often a running case tells how far it has come.
const progressInterval = 200 * time.Millisecond

// A briefing is what all the children of a run are told.
type briefing struct {
	*unpacked
	encoded []byte // once for all, since a large model takes long to encode
}

// newBriefing removes the unpacked files if it fails.
func newBriefing(w *unpacked) (*briefing, error) {
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(w); err != nil {
		return nil, errors.Join(err, w.remove())
	}
	return &briefing{unpacked: w, encoded: encoded.Bytes()}, nil
}

// run has a new child do a job. The answer is nil if the child died. A few times a
// second, progress is told the time that the models have reached.
func (b *briefing) run(
	ctx context.Context, j job, timeout time.Duration, log *childLog, progress func(now float64),
) (*answer, error) {
	limited, cancel := withTimeout(ctx, timeout)
	defer cancel()

	c, err := startChild(b)
	if err != nil {
		return nil, err
	}
	defer c.stop()
	answer, err := c.run(limited, j, log, progress)

	// Without an answer, a cancelled run or a timeout explains why the process is gone.
	// Only otherwise is the model to blame.
	switch {
	case err != nil:
		return nil, err
	case answer != nil && answer.Failure != nil && log.crash != "":
		return answer, fmt.Errorf("%w; it crashed: %s", answer.Failure.err(), log.crash)
	case answer != nil:
		return answer, answer.Failure.err()
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case limited.Err() != nil:
		return nil, fmt.Errorf("%s was still running after %v: %w",
			c.suspect(), timeout, limited.Err())
	case log.crash != "":
		return nil, fmt.Errorf("%s crashed: %s", c.suspect(), log.crash)
	}
	return nil, fmt.Errorf("%s ended the process: %v", c.suspect(), c.cmd.ProcessState)
}

// A child is a process that does one job.
type child struct {
	*briefing
	mailbox
	cmd    *exec.Cmd
	input  io.Writer
	output *os.File

	lines  chan string   // what the process writes; closed at its end
	exited chan struct{} // closed once the process and all that it started are gone
}

func startChild(b *briefing) (*child, error) {
	dir, err := os.MkdirTemp(b.Dir, "child")
	if err != nil {
		return nil, err
	}
	cmd, err := fmu.SelfCommand(workerVariable, dir)
	if err != nil {
		return nil, err
	}
	output, outputEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer outputEnd.Close() // the child has a copy

	c := &child{
		briefing: b,
		mailbox:  mailbox{Folder: dir, Mark: rand.Text()},
		cmd:      cmd,
		output:   output,
		lines:    make(chan string, 64),
		exited:   make(chan struct{}),
	}
	c.cmd.Env = append(c.cmd.Env, "TMPDIR="+dir)
	c.cmd.Stdout = outputEnd
	c.cmd.Stderr = outputEnd
	process.Isolate(c.cmd)

	// The input stays open for as long as the process lives. Its end tells a child
	// that its parent is gone.
	c.input, err = c.cmd.StdinPipe()
	if err == nil {
		err = c.cmd.Start()
	}
	if err != nil {
		return nil, errors.Join(err, output.Close())
	}

	go readLines(output, c.lines)
	go c.reap()
	return c, nil
}

// reap waits for the process, and then ends whatever it has started.
func (c *child) reap() {
	// The process's state says more than these errors.
	_ = c.cmd.Wait()
	_ = process.KillGroup(c.cmd.Process)

	// A process that has left the group may hold the pipe open for good.
	_ = c.output.SetReadDeadline(time.Now().Add(time.Second))
	close(c.exited)
}

func (c *child) kill() {
	select {
	case <-c.exited:
	default:
		_ = process.KillGroup(c.cmd.Process) // it fails only if the process has just ended
	}
}

// stop ends the process, and removes its files.
func (c *child) stop() {
	c.kill()
	<-c.exited

	// The goroutine that reads the output ends only once its lines are taken.
	_ = c.output.Close()
	for range c.lines {
	}
	_ = os.RemoveAll(c.Folder) // it goes with the FMUs otherwise
}

func (c *child) send(j job) error {
	j.Mailbox = c.mailbox
	if _, err := c.input.Write(c.encoded); err != nil {
		return err
	}
	return gob.NewEncoder(c.input).Encode(j)
}

// run returns the child's answer to a job, or nil if the process ended without
// one. Only an answer proves that the case ran, since a model may call exit(0).
// While it waits, it calls progress a few times a second.
func (c *child) run(
	ctx context.Context, j job, log *childLog, progress func(now float64),
) (*answer, error) {
	defer context.AfterFunc(ctx, c.kill)()

	// A child that dies early breaks the pipe, and its output then says why.
	err := c.send(j)
	if _, isBrokenPipe := errors.AsType[*os.PathError](err); err != nil && !isBrokenPipe {
		return nil, err
	}

	ticker := time.NewTicker(progressInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			progress(ticks.Seconds(readHeartbeat(c.heartbeatFile()).now))
		case line, open := <-c.lines:
			if !open {
				<-c.exited
				return nil, nil
			}
			if line == c.Mark {
				return readAnswer(c.answerFile())
			}
			log.add(line, c.Mark)
		}
	}
}

// suspect names the component that was last called, and the time.
func (c *child) suspect() string {
	beat := readHeartbeat(c.heartbeatFile())
	components := c.System.Components
	if beat.component < 1 || int(beat.component) > len(components) {
		return "the case"
	}
	return fmt.Sprintf("component %q, at t = %v s,",
		components[beat.component-1].Name, ticks.Seconds(beat.now))
}
