package ir

// This file describes a program from outside, in FMI's terms.

import (
	"fmt"
	"strings"
)

// The causalities of a variable.
const (
	GivenParameter      = "parameter"
	CalculatedParameter = "calculatedParameter" // follows others until it is set
	Input               = "input"
	Output              = "output"
)

// A Variable is a constant of the code context, an input, or a port of a Scope.
type Variable struct {
	Name, Description      string
	Causality, Variability string

	Read, Written *Node  // an output is not written
	Fixed         string // as in Parameter
	IsFloat       bool   // likewise
	Scope         *Scope // of an output
}

// Variables returns the parameters, the inputs and the outputs, in that order. Port i of the
// Scope chart is "chart[i]".
func (p *Program) Variables() []Variable {
	var variables []Variable
	for _, c := range p.Parameters {
		v := Variable{
			Name: c.Name, Description: c.Description, Read: c.Value, Written: c.Given, Fixed: c.Fixed,
			Causality: GivenParameter, Variability: "tunable", IsFloat: c.IsFloat,
		}
		if c.Given != c.Value {
			v.Causality = CalculatedParameter
		}
		if c.Fixed != "" {
			v.Variability = "fixed"
			v.Description = strings.TrimSpace(c.Description + " (fixed: " + c.Fixed + ")")
		}
		variables = append(variables, v)
	}

	for _, input := range p.Inputs {
		variables = append(variables, Variable{
			Name: input.Name, Description: input.Label, Read: input.Slot, Written: input.Slot,
			Causality: Input, Variability: "continuous",
		})
	}

	for _, s := range p.Scopes {
		for i, slot := range s.Values {
			variables = append(variables, Variable{
				Name: s.PortName(i), Description: s.Labels[i], Read: slot, Scope: s,
				Causality: Output, Variability: "continuous",
			})
		}
	}
	return variables
}

// PortName returns the name of the output for one of the scope's ports.
func (s *Scope) PortName(port int) string {
	if s.IsPort {
		return s.Name
	}
	return fmt.Sprintf("%s[%d]", s.Name, port)
}

// StepSize returns a step at which it makes sense to exchange values with the model.
func (p *Program) StepSize() float64 {
	const samples = 1000
	if duration := p.Settings.Duration.Value; p.Settings.Adaptive && p.States > 0 && duration > 0 {
		return duration / samples
	}
	return p.Settings.Dt.Value
}

// SlotsRead returns the slots that a value is computed from.
func SlotsRead(value *Node) map[*Node]bool {
	slots, seen := map[*Node]bool{}, map[*Node]bool{}
	for waiting := []*Node{value}; len(waiting) > 0; {
		n := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		if n.solvedBy != nil {
			n = n.solvedBy
		}
		if n.Op == Load {
			slots[n] = true
		}
		if !seen[n] {
			seen[n] = true
			waiting = append(waiting, n.Args...)
		}
	}
	return slots
}
