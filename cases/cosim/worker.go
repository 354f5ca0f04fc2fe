package cosim

// This file is a child process. It reads an unpacked system and a job from its standard
// input, and leaves the answer in a file. Its standard output is no
// use for that, because models print to it.

import (
	"bufio"
	"cmp"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"
	"unsafe"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/fmu"
	"github.com/simformats/simformats/internal/process"
	"github.com/simformats/simformats/internal/textio"
	"github.com/simformats/simformats/internal/ticks"
)

// workerVariable makes a program that imports this package do a job, and not main.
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

// A job is one case to run, or one experiment.
type job struct {
	Plan       *cases.Plan
	Simulation *simulation
	Mailbox    mailbox
	WorkFolder string // empty for the parent's

	// Draft is the file to stream the results to. Without it they go in the answer.
	Draft  string
	Header *cases.Results
}

// A mailbox is how a child gets word to its parent.
type mailbox struct {
	Folder string

	// Mark is a text that no model prints. Alone on a line, it says that the answer is
	// there. Otherwise a model's message follows it, in JSON.
	Mark string
}

func (m mailbox) answerFile() string { return filepath.Join(m.Folder, "answer") }

func (m mailbox) heartbeatFile() string { return filepath.Join(m.Folder, "heartbeat") }

// log passes a message on at once, so that a crash does not lose it.
func (m mailbox) log(message fmu.Message) {
	// The parent reads a long line in parts, and an escape takes up to six bytes.
	const longestWarning = longestLine / 8

	if message.Status == "" {
		fmt.Fprintln(os.Stderr, message)
		return
	}
	message.Text = textio.Short(message.Text, longestWarning)
	encoded, _ := json.Marshal(message) // strings can always be encoded
	fmt.Fprintf(os.Stderr, "\n%s%s\n", m.Mark, encoded)
}

// An answer is the part of an [Outcome] or a [Run] that the child knows.
type answer struct {
	Results  *cases.Results
	Samples  int
	Verdicts []cases.Verdict
	Run      *Run
	Failure  *failure

	// Reals has the run's signals that are all Reals, by their indexes. Gob takes far longer over a
	// value in an interface than a model takes over a step.
	Reals map[int][]float64
}

func (a *answer) packReals() {
	a.Reals = map[int][]float64{}
	for i := 0; a.Run != nil && i < len(a.Run.Signals); i++ {
		signal := &a.Run.Signals[i]
		reals := make([]float64, 0, len(signal.Values))
		for _, value := range signal.Values {
			if f, isReal := value.(cases.Real); isReal {
				reals = append(reals, float64(f))
			}
		}
		if len(reals) > 0 && len(reals) == len(signal.Values) {
			a.Reals[i] = reals
			signal.Values = nil
		}
	}
}

func (a *answer) unpackReals() {
	for i, reals := range a.Reals {
		values := make([]cases.Value, len(reals))
		for k, f := range reals {
			values[k] = cases.Real(f)
		}
		a.Run.Signals[i].Values = values
	}
}

func readAnswer(name string) (*answer, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()

	a := new(answer)
	if err := gob.NewDecoder(f).Decode(a); err != nil {
		return a, err
	}
	a.unpackReals()
	return a, nil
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

// work does the job, and waits for the parent to end this process.
func work() {
	var w unpacked
	var j job
	input := bufio.NewReader(os.Stdin)
	systemErr := gob.NewDecoder(input).Decode(&w)
	jobErr := gob.NewDecoder(input).Decode(&j)
	if err := cmp.Or(systemErr, jobErr); err != nil {
		tellParent(err)
		return
	}
	go cleanUpAfterParent(input, &w, j)

	// If the parent is gone, the goroutine needs time to clean up, and then ends the process.
	// It alone may do so: a model can close the output while other children need the files.
	if err := j.do(&w); err == nil || !tellParent(err) {
		time.Sleep(time.Minute)
	}
}

func tellParent(failure error) (isHeard bool) {
	_, err := fmt.Fprintln(os.Stderr, "cosim worker:", failure)
	return err == nil
}

// do fails only if no answer can be given.
func (j job) do(w *unpacked) error {
	fmu.UnbufferOutput()
	fmu.GuardLogger()

	shared, err := process.Share(j.Mailbox.heartbeatFile(), heartbeatSize)
	if err != nil {
		return err
	}
	beat := (*heartbeat)(unsafe.Pointer(&shared[0]))

	if j.WorkFolder != "" {
		if err := cmp.Or(os.Chdir(j.WorkFolder), os.Setenv("PWD", j.WorkFolder)); err != nil {
			return err
		}
	}

	var a answer
	a.Failure = failureOf(j.run(w, beat, &a))
	return j.Mailbox.deliver(a)
}

func (m mailbox) deliver(a answer) error {
	f, err := os.Create(m.answerFile())
	if err != nil {
		return err
	}
	a.packReals()
	if err := errors.Join(gob.NewEncoder(f).Encode(a), f.Close()); err != nil {
		return err
	}

	// A model may have left its last line unfinished.
	fmu.FlushOutput()
	_, err = fmt.Fprintf(os.Stderr, "\n%s\n", m.Mark)
	return err
}

// cleanUpAfterParent waits for the end of the input. The parent was then killed,
// so this process cleans up in its place, and ends.
func cleanUpAfterParent(input io.Reader, w *unpacked, j job) {
	// No one is left to hear of an error here.
	_, _ = io.Copy(io.Discard, input)
	_ = w.remove()
	_ = os.Remove(j.Draft)
	if self, err := os.FindProcess(os.Getpid()); err == nil {
		_ = process.KillGroup(self)
	}
	os.Exit(1)
}

func (j job) run(w *unpacked, beat *heartbeat, a *answer) error {
	// The run reports a bad time.
	if j.Simulation != nil {
		beat.now, _ = ticks.Time(j.Simulation.Start)
	} else {
		beat.now, _ = ticks.Time(j.Plan.Seconds(j.Plan.StartTime))
	}
	defer watchSharedState(len(w.System.Components), j.Mailbox.log)()

	m, err := w.load(j.Mailbox.Folder, j.Mailbox.log, beat)
	if err != nil {
		return err
	}

	// The parent ends a job by ending the process.
	return j.runOn(context.Background(), m, a)
}

// runOn closes the master.
func (j job) runOn(ctx context.Context, m *Master, a *answer) (err error) {
	opts := &cases.Options{Limits: m.Limits}
	switch {
	case j.Simulation != nil:
		a.Run, err = j.Simulation.run(m)
	case j.Draft == "":
		err = j.runInMemory(ctx, m, opts, a)
	default:
		err = j.stream(ctx, m, opts, a)
	}

	// A case that records nothing and takes no step has not even been initialized.
	if err == nil {
		err = m.initialize()
	}
	return cmp.Or(err, m.Close())
}

func (j job) runInMemory(
	ctx context.Context, m cases.Simulator, opts *cases.Options, a *answer,
) error {
	results, err := j.Plan.Run(ctx, m, opts)
	a.Results = results
	a.Samples = len(results.Times)
	a.Verdicts, _ = j.Plan.Judge(results, opts) // each verdict has its own problem
	return err
}

func (j job) stream(ctx context.Context, m cases.Simulator, opts *cases.Options, a *answer) error {
	f, err := os.OpenFile(j.Draft, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return err
	}

	report, err := j.Plan.Stream(ctx, m, f, j.Header, opts)
	if report != nil {
		a.Results = report.Final
		a.Samples = report.Samples
		a.Verdicts = report.Verdicts
	}
	return cmp.Or(err, f.Close())
}
