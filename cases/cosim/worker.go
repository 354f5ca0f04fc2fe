package cosim

// This file is a child process. It reads a workshop and then jobs from its standard
// input, and leaves the answer to each job in a file. Its standard output is no
// use for that, because models print to it.

import (
	"bufio"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"
	"unsafe"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/fmu"
	"github.com/simformats/simformats/internal/process"
)

// workerVariable makes a program that imports this package run jobs, and not main.
const workerVariable = "SIMFORMATS_COSIM_WORKER"

func init() {
	if os.Getenv(workerVariable) == "" {
		return
	}

	// A program that a model starts is no worker.
	_ = os.Unsetenv(workerVariable)

	// Once the parent is gone, a line of the log would end this process before it has cleaned up.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	work()
	os.Exit(1)
}

// A job is one case to run.
type job struct {
	Plan *cases.Plan
	Desk desk

	// Draft is the file to stream the results to. Without it they go in the answer.
	Draft  string
	Header *cases.Results
}

// A desk is how a child gets word to its parent.
type desk struct {
	Folder   string
	DoneLine string // what the child prints once its answer is there
}

func (d desk) answerFile() string { return filepath.Join(d.Folder, "answer") }

func (d desk) heartbeatFile() string { return filepath.Join(d.Folder, "heartbeat") }

// An answer is the part of an [Outcome] that the child knows.
type answer struct {
	Results  *cases.Results
	Samples  int
	Verdicts []cases.Verdict

	// An error cannot be encoded, so these stand for it.
	Failure     string
	Diagnostics simformats.Diagnostics
	Stopped     bool
}

func (a *answer) setErr(err error) {
	if err != nil {
		a.Failure = err.Error()
		a.Diagnostics, _ = err.(simformats.Diagnostics)
		a.Stopped = errors.Is(err, ErrStopped)
	}
}

func (a *answer) err() error {
	switch {
	case a.Diagnostics != nil:
		return a.Diagnostics
	case a.Stopped:
		return stoppedError(a.Failure)
	case a.Failure != "":
		return errors.New(a.Failure)
	}
	return nil
}

type stoppedError string

func (e stoppedError) Error() string { return string(e) }
func (e stoppedError) Unwrap() error { return ErrStopped }

func readAnswer(name string) (*answer, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()

	a := new(answer)
	return a, gob.NewDecoder(f).Decode(a)
}

// A heartbeat is where a master notes what it is doing. A child keeps it in
// memory that it shares with its parent, who reads it after a crash or a hang.
type heartbeat struct {
	now       time.Duration
	component int32 // the number of the one that was last called, or 0
}

const heartbeatSize = int(unsafe.Sizeof(heartbeat{}))

func readHeartbeat(name string) heartbeat {
	var beat heartbeat
	if data, err := os.ReadFile(name); err == nil {
		copy(unsafe.Slice((*byte)(unsafe.Pointer(&beat)), heartbeatSize), data)
	}
	return beat
}

// work runs jobs until the parent ends this process. It returns only on an error.
func work() {
	input := bufio.NewReader(os.Stdin)
	var w workshop
	if err := gob.NewDecoder(input).Decode(&w); err != nil {
		tellParent(err)
		return
	}

	jobs := make(chan job)
	go receiveJobs(input, &w, jobs)
	err := runJobs(&w, jobs)

	// If the parent is gone, receiveJobs needs time to clean up, and then ends the process.
	// It alone may do so: a model can close the output while other children need the files.
	isHeard := tellParent(err)
	if !isHeard {
		time.Sleep(time.Minute)
	}
}

func tellParent(failure error) (isHeard bool) {
	_, err := fmt.Fprintln(os.Stderr, "cosim worker:", failure)
	return err == nil
}

func runJobs(w *workshop, jobs <-chan job) error {
	fmu.UnbufferOutput()
	fmu.GuardLogger()

	var beat *heartbeat
	for {
		j := <-jobs

		// All the jobs of a child have the same desk, and so one heartbeat.
		if beat == nil {
			shared, err := process.Share(j.Desk.heartbeatFile(), heartbeatSize)
			if err != nil {
				return err
			}
			beat = (*heartbeat)(unsafe.Pointer(&shared[0]))
		}

		var a answer
		beat.now, _ = nanoseconds(j.Plan.Seconds(j.Plan.StartTime)) // the run reports a bad time
		a.setErr(j.run(w, beat, &a))
		if err := j.Desk.deliver(a); err != nil {
			return err
		}
	}
}

func (d desk) deliver(a answer) error {
	// Removing the last answer is quicker than cutting it short, which some file
	// systems take as a reason to write it to disk.
	_ = os.Remove(d.answerFile())
	f, err := os.Create(d.answerFile())
	if err != nil {
		return err
	}
	if err := errors.Join(gob.NewEncoder(f).Encode(a), f.Close()); err != nil {
		return err
	}

	// A model may have left its last line unfinished.
	fmu.FlushOutput()
	_, err = fmt.Fprintf(os.Stderr, "\n%s\n", d.DoneLine)
	return err
}

// receiveJobs also watches for the end of the input. The parent was then killed,
// so this process cleans up in its place, and ends.
func receiveJobs(input io.Reader, w *workshop, jobs chan<- job) {
	decoder := gob.NewDecoder(input)
	draft := ""
	for {
		var j job
		if decoder.Decode(&j) != nil {
			break
		}
		draft = j.Draft
		jobs <- j
	}

	// No one is left to hear of an error here.
	_ = w.remove()
	_ = os.Remove(draft)
	if self, err := os.FindProcess(os.Getpid()); err == nil {
		_ = process.KillGroup(self)
	}
	os.Exit(1)
}

func (j job) run(w *workshop, beat *heartbeat, a *answer) error {
	m, err := w.load(func(line string) { fmt.Fprintln(os.Stderr, line) }, beat)
	if err != nil {
		return err
	}

	opts := &cases.Options{Limits: w.Limits}
	if j.Draft == "" {
		err = j.runInMemory(m, opts, a)
	} else {
		err = j.stream(m, opts, a)
	}

	// A case that records nothing and takes no step has not even been initialized.
	if err == nil {
		err = m.initialize()
	}
	return cmp.Or(err, m.Close())
}

func (j job) runInMemory(m *Master, opts *cases.Options, a *answer) error {
	results, err := j.Plan.Run(context.Background(), m, opts)
	a.Results = results
	a.Samples = len(results.Times)
	a.Verdicts, _ = j.Plan.Judge(results, opts) // each verdict has its own problem
	return err
}

func (j job) stream(m *Master, opts *cases.Options, a *answer) error {
	f, err := os.OpenFile(j.Draft, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return err
	}

	report, err := j.Plan.Stream(context.Background(), m, f, j.Header, opts)
	if report != nil {
		a.Results = report.Final
		a.Samples = report.Samples
		a.Verdicts = report.Verdicts
	}
	return cmp.Or(err, f.Close())
}
