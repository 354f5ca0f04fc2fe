package cosim

// This file is the parent's side of a child process. worker.go is the child's.
// They talk like this:
//
//  1. The parent writes a workshop to the child's input, once, and then a job for each case.
//  2. The child runs the job. All that it prints is the case's log. Before each call to a
//     model it notes the component and the time in the heartbeat, a file that both can see.
//  3. The child writes its answer to a file, and prints the desk's DoneLine.
//
// If the output ends before that line, the child has died, and the heartbeat says where.
// If the input ends, the parent has died, and the child removes the parent's files.

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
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
	*workshop
	executable string
	encoded    []byte // once for all, since a large model takes long to encode
	contained  bool   // no model leaves anything behind in its process
}

func (p *pool) ship() (*shipment, error) {
	if p.study.System == nil {
		return nil, diag.Errorf(diag.Start(p.study.File), "missing-system",
			"the study cannot be run: its system %q was not found",
			cmp.Or(p.study.ModelFile, "OspSystemStructure.xml"))
	}
	executable, err := os.Executable()
	if err != nil {
		return nil, err
	}
	p.workshop, err = unpack(p.ctx, p.study.System, p.Options)
	if err != nil {
		return nil, err
	}

	s := &shipment{workshop: p.workshop, executable: executable, contained: true}
	for _, model := range s.Packages {
		s.contained = s.contained && model.Contained
	}

	var encoded bytes.Buffer
	err = gob.NewEncoder(&encoded).Encode(p.workshop)
	s.encoded = encoded.Bytes()
	return s, err
}

// A child is a process that runs one case at a time.
type child struct {
	*shipment
	desk
	cmd    *exec.Cmd
	input  io.Writer
	jobs   *gob.Encoder
	output *os.File

	lines  chan string   // what the process writes; closed at its end
	exited chan struct{} // closed once the process and all that it started are gone
	cases  int           // how many it has been given
}

func startChild(s *shipment) (*child, error) {
	dir, err := os.MkdirTemp(s.Dir, "child")
	if err != nil {
		return nil, err
	}
	output, outputEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer outputEnd.Close() // the child has a copy

	c := &child{
		shipment: s,
		desk:     desk{Folder: dir, DoneLine: rand.Text()},
		cmd:      exec.CommandContext(context.Background(), s.executable),
		output:   output,
		lines:    make(chan string, 64),
		exited:   make(chan struct{}),
	}
	c.cmd.Env = append(os.Environ(), workerVariable+"=1", "GOTRACEBACK=none", "TMPDIR="+dir)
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
	c.jobs = gob.NewEncoder(c.input)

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
	_ = os.RemoveAll(c.Folder) // it goes with the workshop otherwise
}

// send hands over a job, and before the first one all that the jobs share.
func (c *child) send(j job) error {
	j.Desk = c.desk
	c.cases++
	if c.cases == 1 {
		if _, err := c.input.Write(c.encoded); err != nil {
			return err
		}
	}
	return c.jobs.Encode(j)
}

// run returns the child's answer to a job, or nil if the process ended without
// one. Only an answer proves that the case ran, since a model may call exit(0).
// While it waits, it calls tick a few times a second.
func (c *child) run(ctx context.Context, j job, log *logTail, tick func()) (*answer, error) {
	defer context.AfterFunc(ctx, c.kill)()

	// A child that dies early breaks the pipe, and its output then says why.
	err := c.send(j)
	if _, isBrokenPipe := errors.AsType[*os.PathError](err); err != nil && !isBrokenPipe {
		return nil, err
	}

	ticker := time.NewTicker(200 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			tick()
		case line, open := <-c.lines:
			if !open {
				<-c.exited
				return nil, nil
			}
			if line == c.DoneLine {
				return readAnswer(c.answerFile())
			}
			log.add(line)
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
		components[beat.component-1].Name, seconds(beat.now))
}
