package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/examples/internal/drawing"
)

// A finished run can be had in each of the forms that the flags ask for.
type finished struct {
	writeCSV func(io.Writer) error
	results  func() *cases.Results
	draw     func(*drawing.Figure)
	summary  func() summary
}

// A summary is what -json prints.
type summary struct {
	Solver  string                  `json:"solver"`
	Steps   int                     `json:"steps"`
	EndTime float64                 `json:"endTime"`
	Scopes  map[string]scopeJSON    `json:"scopes"`
	Events  map[string][]float64    `json:"events"`
	Spectra map[string]spectrumJSON `json:"spectra"`
}

type spectrumJSON struct {
	Labels      []string  `json:"labels"`
	Frequencies []float64 `json:"freq"`
	Real        [][]any   `json:"real"` // numbers, or null
	Imag        [][]any   `json:"imag"`
}

type scopeJSON struct {
	Labels []string  `json:"labels"`
	Units  []string  `json:"units,omitempty"`
	Time   []float64 `json:"time"`
	Values [][]any   `json:"values"` // numbers; of an FMU also Booleans and strings
}

// numberInJSON is null for NaN and infinity, which JSON lacks.
func numberInJSON(f float64) any {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return nil
	}
	return f
}

var formats = map[string]cli.Format{
	"csv": cli.Signals,
	"js5": cli.Results,
	"svg": cli.SVG,
	"png": cli.PNG,
}

func writesFile() bool { return *output != "" && *output != "-" }

// checkOutput refuses before the run, which may be long.
func checkOutput() error {
	if !writesFile() {
		return nil
	}
	format, isKnown := formats[cli.Extension(*output)]
	if !isKnown {
		return cli.UsageError("the output's name must end in .csv, .js5, .svg or .png")
	}
	return guard.Check(cli.File{Name: *output, Format: format})
}

// write prints the samples of a run that failed too, but leaves a file as it is.
func (f finished) write(failure error) error {
	var files []cli.File
	if writesFile() && failure == nil {
		extension := cli.Extension(*output)
		files = append(files,
			cli.File{Name: *output, Format: formats[extension], Write: f.writer(extension)})
	}

	switch {
	case *asJSON:
		files = append(files, cli.File{Write: f.writeJSON})
	case !writesFile():
		files = append(files, cli.File{Write: f.writeCSV})
	}

	if err := guard.Write(files...); err != nil {
		return err
	}
	return failure
}

func (f finished) writer(extension string) func(io.Writer) error {
	switch extension {
	case "csv":
		return f.writeCSV
	case "js5":
		return f.results().Write
	}

	return func(w io.Writer) error {
		var figure drawing.Figure
		f.draw(&figure)
		return figure.Write(w, extension)
	}
}

func (f finished) writeJSON(w io.Writer) error {
	text, err := json.Marshal(f.summary())
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(w, cli.SafeJSON(string(text)))
	return err
}
