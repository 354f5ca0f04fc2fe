package sim

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/simformats/simformats/internal/textio"
)

// A Run is what a model has recorded. All its numbers are finite.
type Run struct {
	Scopes  []Scope
	Spectra []Spectrum
	Events  []Event

	Solver   string
	Steps    int // that were taken
	Rejected int // further steps that were tried
	EndTime  float64
	Stopped  bool // the model called sim.stop()
}

// A Scope has the samples of a Scope block. At the time of an event, a sample has the values
// after it.
type Scope struct {
	Name   string   // of the block's variable in Python
	Path   string   // the block's own name, behind those of its subsystems
	Labels []string // one for each port

	Times  []float64
	Values [][]float64 // for each port, a value for each time
}

// A Spectrum has the result of a Spectrum block at the end of the run.
type Spectrum struct {
	Name, Path  string
	Labels      []string
	Frequencies []float64
	Real, Imag  [][]float64 // for each port, a value for each frequency
}

// An Event has the times at which an event happened. Those of the block pulse are named
// "pulse.0", "pulse.1" and so on, in PathSim's order.
type Event struct {
	Name  string
	Times []float64
}

// Scope returns the scope with that name or path, or nil.
func (r *Run) Scope(name string) *Scope {
	for i := range r.Scopes {
		if r.Scopes[i].Name == name {
			return &r.Scopes[i]
		}
	}
	for i := range r.Scopes {
		if r.Scopes[i].Path == name {
			return &r.Scopes[i]
		}
	}
	return nil
}

// WriteCSV writes a header, with "time" and a name such as "chart[0]" for each port of each
// scope, and then the rows of [Run.AppendCSV].
func (r *Run) WriteCSV(w io.Writer) error {
	header := []string{"time"}
	for _, s := range r.Scopes {
		for port := range s.Values {
			header = append(header, textio.InertCell(fmt.Sprintf("%s[%d]", s.Name, port)))
		}
	}
	if err := csv.NewWriter(w).WriteAll([][]string{header}); err != nil {
		return err
	}
	return r.AppendCSV(w)
}

// AppendCSV writes a row for each time, as for a further part of a stream. A scope's cells
// are empty at a time at which only others have a sample.
func (r *Run) AppendCSV(w io.Writer) error {
	for _, s := range r.Scopes {
		for _, values := range s.Values {
			if len(values) != len(s.Times) || slices.ContainsFunc(s.Times, math.IsNaN) {
				return fmt.Errorf("the scope %q must have a value for each of its times", s.Name)
			}
		}
	}

	const enough = 64 << 10
	var text []byte
	rows := make([]int, len(r.Scopes))
	for time := r.firstTime(rows); !math.IsInf(time, 1); time = r.firstTime(rows) {
		text = r.appendRow(text, time, rows)
		if len(text) < enough {
			continue
		}
		if err := textio.Write(w, text); err != nil {
			return err
		}
		text = text[:0]
	}
	return textio.Write(w, text)
}

// firstTime returns the earliest time among the next rows of the scopes.
func (r *Run) firstTime(rows []int) float64 {
	first := math.Inf(1)
	for i, s := range r.Scopes {
		if rows[i] < len(s.Times) && s.Times[rows[i]] < first {
			first = s.Times[rows[i]]
		}
	}
	return first
}

func (r *Run) appendRow(text []byte, time float64, rows []int) []byte {
	text = textio.AppendFloat(text, time)
	for i, s := range r.Scopes {
		hasSample := rows[i] < len(s.Times) && s.Times[rows[i]] == time
		for _, values := range s.Values {
			text = append(text, ',')
			if hasSample {
				text = textio.AppendFloat(text, values[rows[i]])
			}
		}
		if hasSample {
			rows[i]++
		}
	}
	return append(text, '\n')
}
