package cases

import (
	"cmp"
	"io"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/osp"
)

// Write writes the system as an OspSystemStructure.xml. Comments are not kept,
// and neither are the models, which stay in their FMUs.
//
// It refuses a system that is malformed, but does not check the wiring.
func (s *System) Write(w io.Writer) error {
	structure, err := s.structure()
	if err != nil {
		return err
	}
	return structure.WriteXML(w)
}

// WriteJSON5 is like [System.Write], in sim-explorer's JSON5 form. That form
// lists functions and connections by kind. ECCO's settings and power bonds are
// additions to it that only this package reads.
func (s *System) WriteJSON5(w io.Writer) error {
	structure, err := s.structure()
	if err != nil {
		return err
	}
	return structure.WriteJSON5(w)
}

func (s *System) structure() (*osp.Structure, error) {
	if s == nil {
		return nil, errNil
	}

	// Faults in the models' own files do not keep the system's file from being written.
	problems := diag.NewList(simformats.Limits{}.WithDefaults().Diagnostics)
	for _, d := range s.standingDiagnostics() {
		if d.File == s.File {
			problems.Add(d)
		}
	}
	s.checkForm(problems)
	for _, c := range s.Components {
		if c.Source == "" {
			problems.Errorf(c.Pos, "missing-member", needsNameAndSource)
		}
	}
	if err := problems.Err(); err != nil {
		return nil, err
	}

	structure := &osp.Structure{
		StartTime:    s.StartTime,
		EndTime:      s.EndTime,
		BaseStepSize: s.StepSize,
		Algorithm:    string(cmp.Or(s.Algorithm, FixedStep)),
		Ecco:         (*osp.Ecco)(s.ECCO),
	}
	for _, c := range s.Components {
		structure.Simulators = append(structure.Simulators,
			osp.Simulator{Name: c.Name, Source: c.Source, StepSize: c.StepSize})
	}
	for _, v := range s.InitialValues {
		structure.InitialValues = append(structure.InitialValues, osp.InitialValue{
			Simulator: v.Component,
			Variable:  v.Variable,
			Type:      string(v.Value.Type()),
			Text:      formatValue(v.Value),
		})
	}
	for _, f := range s.Functions {
		structure.Functions = append(structure.Functions, osp.Function{
			Name:      f.Name,
			Kind:      string(f.Kind),
			Factor:    f.Factor,
			Offset:    f.Offset,
			Inputs:    f.Inputs,
			Dimension: f.Dimension,
		})
	}
	for _, c := range s.Connections {
		structure.Connections = append(structure.Connections, osp.Connection{
			Kind:      string(c.Kind),
			A:         osp.End(c.A),
			B:         osp.End(c.B),
			PowerBond: c.PowerBond,
		})
	}
	return structure, nil
}
