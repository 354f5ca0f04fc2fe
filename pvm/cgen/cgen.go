// Package cgen writes a compiled PathView model as C, or as an FMU.
//
//	program, err := sim.Compile(model, &sim.Options{Inputs: []string{"measured"}})
//	…
//	code, err := cgen.Generate(program, nil) // or cgen.WriteFMU(w, program, nil)
//
// The code is C99, with the solver and the events of package sim. It uses only the standard
// headers, and has no heap, no mutable global and no recursion. The constants of the code
// context are its parameters, and port i of the Scope chart is its output "chart[i]".
package cgen

import (
	"cmp"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/pvm/sim"
)

// Options adjust [Generate] and [WriteFMU]. Nil, like a zero field, means the default.
type Options struct {
	// Name begins the names of the files, the types and the functions. It is made an identifier
	// of C. The default is the model's name.
	Name string

	// DelayPoints is how many points of its input each Delay can keep. A run that needs more
	// fails. The default is twice what the longest delay needs with steps of dt, and with
	// adaptive steps at least 4096.
	DelayPoints int

	// FMI is the version of an FMU, 2 or 3. The default is 2, which sim-explorer needs.
	FMI int

	// SourcesOnly leaves the binary out of an FMU. Otherwise it has one for this platform if
	// there is a C compiler, which is $CC or else cc.
	SourcesOnly bool
}

// Code is a model as C.
type Code struct {
	Name string // the files are to be NAME.h, NAME.c and main.c

	Header, Source string
	Main           string // a program that prints the outputs as CSV

	Warnings simformats.Diagnostics // of what the code leaves out
}

// Generate returns the C of a program. The same program always gives the same text.
func Generate(program *sim.Program, opts *Options) (*Code, error) {
	u, err := newUnit(program, cmp.Or(opts, new(Options)))
	if err != nil {
		return nil, err
	}

	code := &Code{Name: u.Name, Warnings: u.warnings()}
	code.Header = u.render("header.h")
	code.Source = u.render("source.c")
	code.Main = u.render("main.c")
	return code, u.failure
}
