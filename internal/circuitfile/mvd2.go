package circuitfile

import (
	"slices"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/textio"
)

const neuronsSection = "Neurons Loaded"

var otherSections = []string{
	"MicroBox Data", "Layers Positions Data", "Axon-Dendrite Synapses", "ElectroTypes", "MorphTypes",
	"MiniColumnsPosition", "CircuitSeeds",
}

// ParseMVD2 returns the x, y and z of the cells of an MVD2 circuit, in order.
func ParseMVD2(doc source.Document) (positions [3][]float32, err error) {
	isInside, hasSection := false, false
	for line := range lines(doc) {
		line = line.trimmed()
		switch {
		case line.Text == neuronsSection:
			isInside, hasSection = true, true
		case slices.Contains(otherSections, line.Text):
			isInside = false
		case isInside && line.Text != "" && line.Text[0] != '#':
			position, err := parseCell(line)
			if err != nil {
				return positions, doc.Explain(err)
			}
			for axis, value := range position {
				positions[axis] = append(positions[axis], value)
			}
		}
	}

	if !hasSection {
		return positions, diag.Errorf(diag.Start(doc.File), "missing-member",
			"an MVD2 file must have the section %q", neuronsSection)
	}
	return positions, nil
}

func parseCell(line Word) (position [3]float32, err error) {
	const fieldCount, xField = 12, 7
	fields := slices.Collect(line.words())
	if len(fields) != fieldCount {
		return position, diag.Errorf(line.Pos, "bad-row",
			"a cell has %d fields, and this line has %d", fieldCount, len(fields))
	}

	for axis, field := range fields[xField : xField+3] {
		value, ok := textio.ParseFinite(field.Text)
		position[axis] = float32(value)
		if !ok || !textio.IsFinite(float64(position[axis])) {
			return position, diag.Errorf(field.Pos, "bad-value", "%q is not a position", field.Text)
		}
	}
	return position, nil
}
