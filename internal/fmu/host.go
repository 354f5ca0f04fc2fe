package fmu

// This file is a process with one model, which does what the proxy of proxy.go asks.

import (
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/simformats/simformats/internal/process"
)

// hostVariable makes a program that imports this package serve a model, and not run main.
const hostVariable = "SIMFORMATS_FMU_HOST"

func init() {
	if takeVariable(hostVariable) == "" {
		return
	}

	UnbufferOutput()
	GuardLogger()
	go endWithParent(os.Getppid())

	// The pipes come after the three standard files.
	s := server{
		requests: gob.NewDecoder(process.Inherited(3)),
		replies:  gob.NewEncoder(process.Inherited(4)),
		batches:  map[string]*Batch{},
	}
	s.serve()
	os.Exit(1)
}

// endWithParent is for a model that hangs, and so never sees its requests end.
func endWithParent(parent int) {
	for os.Getppid() == parent {
		time.Sleep(time.Second)
	}
	os.Exit(1)
}

type server struct {
	*Instance
	requests *gob.Decoder
	replies  *gob.Encoder
	batches  map[string]*Batch // by direction and variables
	next     reply
}

// serve returns once the proxy is gone.
func (s *server) serve() {
	var first founding
	if s.requests.Decode(&first) != nil {
		return
	}
	first.Setup.Log = func(m Message) {
		listeners.Lock()
		defer listeners.Unlock()
		s.next.Messages = append(s.next.Messages, m)
	}
	s.Instance = first.Package.newInstance(first.Setup)

	err := s.startHere()
	for s.answer(err) == nil {
		var r request
		if s.requests.Decode(&r) != nil {
			return
		}
		err = s.handle(r)
	}
}

func (s *server) answer(failure error) error {
	listeners.Lock()
	r := s.next
	s.next = reply{}
	listeners.Unlock()

	if stop, isStop := errors.AsType[*StopError](failure); isStop {
		r.Stopped = true
		r.StopTime = stop.Time
	} else if failure != nil {
		r.Failure = failure.Error()
	}
	return s.replies.Encode(r)
}

func (s *server) handle(r request) error {
	if _, err := s.exchange(Set, r.Set); err != nil {
		return err
	}

	// A model that asks to stop has outputs all the same.
	failure := s.act(r)
	if _, isStop := errors.AsType[*StopError](failure); failure != nil && !isStop {
		return failure
	}

	got, err := s.exchange(Get, r.Get)
	if err != nil {
		return err
	}
	s.next.Got = got.pack()
	return failure
}

func (s *server) act(r request) error {
	switch r.Action {
	case invoking:
		return s.invoke(r.Function)
	case entering:
		return s.EnterInitialization(r.Experiment)
	case exiting:
		return s.ExitInitialization()
	case stepping:
		return s.Step(r.Time, r.Size)
	case closing:
		defer FlushOutput()
		return s.Close()
	}
	return nil
}

// exchange moves the values of the batch that the groups were packed from.
func (s *server) exchange(direction Direction, packed []packedGroup) (*Batch, error) {
	if packed == nil {
		return nil, nil
	}

	key := []byte(direction)
	for _, g := range packed {
		for i, name := range g.Names {
			key = fmt.Appendf(key, "\x00%s %d", name, g.Counts[i])
		}
	}
	if s.batches[string(key)] == nil {
		b, err := s.rebuild(direction, packed)
		if err != nil {
			return nil, err
		}
		s.batches[string(key)] = b
	}

	b := s.batches[string(key)]
	b.unpack(packed)
	return b, b.Exchange()
}

func (s *server) rebuild(direction Direction, packed []packedGroup) (*Batch, error) {
	b := s.NewBatch(direction)
	for _, from := range packed {
		for i, name := range from.Names {
			g, err := b.groupFor(s.variables[name])
			if err != nil {
				return nil, err
			}
			g.grow(Element{Variable: s.variables[name], count: from.Counts[i]})
		}
	}
	return b, nil
}
