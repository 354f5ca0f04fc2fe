// Package compiled lets the packages that build on pvm/sim see what is inside a
// sim.Program, which its users need not.
package compiled

import (
	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/machine"
)

// A Model is the inside of a sim.Program, which embeds it.
type Model struct {
	code   *machine.Code
	limits simformats.Limits
}

// New returns the inside of a program.
func New(code *machine.Code, limits simformats.Limits) Model {
	return Model{code: code, limits: limits}
}

func (m Model) inside() Model { return m }

// Of returns the code of a sim.Program, and the limits that it was compiled with.
func Of(program interface{ inside() Model }) (*machine.Code, simformats.Limits) {
	m := program.inside()
	return m.code, m.limits
}
