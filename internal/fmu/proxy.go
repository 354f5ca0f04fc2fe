package fmu

// This file makes an Instance stand for a model in another process. Each call becomes a
// request on one pipe, and waits for the reply on another. host.go is the other end.

import (
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

// A founding is the first thing that a host is told.
type founding struct {
	Package *Package
	Setup   Setup
}

// An action is what a host does between setting values and getting them.
type action int

const (
	exchanging action = iota // nothing
	invoking
	entering
	exiting
	stepping
	closing
)

type request struct {
	Set    []packedGroup
	Action action
	Get    []packedGroup

	Function   string     // for invoking
	Experiment Experiment // for entering
	Time, Size float64    // for stepping
}

type reply struct {
	Got      []packedGroup
	Messages []Message
	Failure  string
	Stopped  bool
	StopTime float64
}

// A packedGroup is a group of a batch on its way to another process.
type packedGroup struct {
	Names  []string
	Counts []int
	Words  []uint64
	Texts  []string
}

// pack returns nothing for a nil batch.
func (b *Batch) pack() []packedGroup {
	if b == nil {
		return nil
	}

	packed := make([]packedGroup, len(b.groups))
	for i, g := range b.groups {
		packed[i] = packedGroup{Words: g.words, Texts: g.texts}
		for _, m := range g.members {
			packed[i].Names = append(packed[i].Names, m.Name)
			packed[i].Counts = append(packed[i].Counts, m.count)
		}
	}
	return packed
}

// unpack takes the values of a batch with the same variables.
func (b *Batch) unpack(packed []packedGroup) {
	for i, from := range packed {
		copy(b.groups[i].words, from.Words)
		copy(b.groups[i].texts, from.Texts)
	}
}

// A host is a process with one model.
type host struct {
	cmd      *exec.Cmd
	pipes    []*os.File
	requests *gob.Encoder
	replies  *gob.Decoder
}

// startApart makes the model in a process of its own, which it needs for the given reason.
func (in *Instance) startApart(reason string) error {
	if runtime.GOOS == "windows" {
		return errors.New(reason + ", and on Windows a model cannot get a process of its own")
	}

	var err error
	in.host, err = startHost(filepath.Dir(in.Dir))
	if err != nil {
		return fmt.Errorf("%s, and no other process can be started: %w", reason, err)
	}

	err = in.host.requests.Encode(founding{Package: in.Package, Setup: in.setup})
	if err := in.await(err, nil); err != nil {
		in.host.stop()
		return err
	}
	return nil
}

// startHost may keep files in dir.
func startHost(dir string) (*host, error) {
	cmd, err := SelfCommand(hostVariable, dir)
	if err != nil {
		return nil, err
	}

	theirInput, requests, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer theirInput.Close() // the host has a copy
	replies, theirOutput, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, requests.Close())
	}
	defer theirOutput.Close()

	cmd.Stdout = os.Stdout
	cmd.Stderr = os.Stderr
	cmd.ExtraFiles = []*os.File{theirInput, theirOutput}
	if err := cmd.Start(); err != nil {
		return nil, errors.Join(err, requests.Close(), replies.Close())
	}

	// Waking a thread that waits in the kernel is far quicker than going through Go's
	// poller, and a step is little more than two such wakings. Fd makes a file wait so.
	requests.Fd()
	replies.Fd()
	return &host{
		cmd:      cmd,
		pipes:    []*os.File{requests, replies},
		requests: gob.NewEncoder(requests),
		replies:  gob.NewDecoder(replies),
	}, nil
}

// stop ends the process, which has said all that it had to say.
func (h *host) stop() {
	for _, pipe := range h.pipes {
		_ = pipe.Close()
	}
	_ = h.cmd.Process.Kill()
	_ = h.cmd.Wait()
}

// ask has the host send one batch, act, and fetch another. Either batch may be nil.
func (in *Instance) ask(r request, set, get *Batch) error {
	if r.Action != exchanging {
		in.changes++
	}
	r.Set = set.pack()
	r.Get = get.pack()
	return in.await(in.host.requests.Encode(r), get)
}

// await reads a reply, unless sending its request has failed.
func (in *Instance) await(sendErr error, get *Batch) error {
	var r reply
	if sendErr != nil || in.host.replies.Decode(&r) != nil {
		in.host.stop()
		in.worst = statusFatal
		return fmt.Errorf("the model ended its process: %v", in.host.cmd.ProcessState)
	}

	for _, message := range r.Messages {
		in.listener.pass(message)
	}
	get.unpack(r.Got)

	switch {
	case r.Stopped:
		return &StopError{Time: r.StopTime}
	case r.Failure != "":
		return errors.New(r.Failure)
	}
	return nil
}

func (in *Instance) closeHost() error {
	if in.worst == statusFatal {
		return nil
	}
	defer in.host.stop()
	return in.ask(request{Action: closing}, nil, nil)
}
