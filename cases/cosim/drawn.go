package cosim

// This file has what is special to PathView models. They run in Go and reach nothing outside
// themselves, so a system of them alone needs no process and no folder.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/drawn"
	"github.com/simformats/simformats/internal/fmu"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/ticks"
)

// isFMU tells an FMU from a PathView model. A file that was not read counts as an FMU.
func isFMU(c cases.Component) bool { return c.Model == nil || c.Model.Digest == "" }

func (w *unpacked) hasFMUs() bool { return slices.ContainsFunc(w.System.Components, isFMU) }

// addDrawn compiles a component's model, which r holds.
func (w *unpacked) addDrawn(c cases.Component, r io.Reader) error {
	text, err := source.ReadAll(r, c.File, w.Limits.DocumentBytes, "DocumentBytes")
	if err != nil {
		return err
	}

	// Its warnings are among those of the system.
	model, _, err := drawn.Load(text, c.File, w.Limits)
	if err != nil {
		return err
	}

	// The results would otherwise bear the digest of another model.
	if model.Description.Digest != c.Model.Digest {
		return errors.New("the model has been edited since the system was read")
	}
	w.Drawn[c.File] = model
	w.Packages[c.File] = &fmu.Package{Description: model.Description}
	return nil
}

// driveSources replaces the source blocks that are connected, or have a start value.
func (m *Master) driveSources(wires []cases.Wire) {
	for _, c := range m.components {
		if c.drawn == nil {
			continue
		}

		var names []string
		for _, wire := range wires {
			if wire.To.Owner == c.Name {
				names = append(names, wire.To.Name)
			}
		}
		for _, v := range c.startValues {
			names = append(names, v.Variable)
		}
		c.drawn.Drive(names)
	}
}

// runHere does a job in this process.
func (a *attempt) runHere(j job) error {
	p := a.pool
	ctx, cancel := withTimeout(p.ctx, p.Timeout)
	defer cancel()

	var beat heartbeat
	beat.now, _ = ticks.Time(j.Plan.Seconds(j.Plan.StartTime)) // the run reports a bad time
	m, err := p.unpacked.load("", nil, &beat)
	if err != nil {
		return err
	}
	if p.Progress != nil {
		m.afterStep = a.reportNowAndThen()
	}

	var got answer
	err = j.runOn(ctx, m, &got)
	a.take(&got)

	switch {
	case err != nil && p.ctx.Err() != nil:
		return p.ctx.Err()
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("the case, at t = %v s, was still running after %v: %w",
			ticks.Seconds(beat.now), p.Timeout, ctx.Err())
	}

	// The error has the form that it would have from a child.
	return failureOf(err).err()
}

// reportNowAndThen returns a function that passes the time on a few times a second.
func (a *attempt) reportNowAndThen() func(now float64) {
	last := time.Now()
	return func(now float64) {
		if time.Since(last) >= progressInterval {
			last = time.Now()
			a.reportTime(now)
		}
	}
}
