package circuit

import (
	"math"

	"github.com/simformats/simformats/internal/hdf5"
	"github.com/simformats/simformats/internal/textio"
	"github.com/simformats/simformats/visimpl"
)

var axisNames = [3]string{"x", "y", "z"}

// hasPositions reports whether any group has some, or the types do. Virtual nodes
// often have none.
func (list *nodeList) hasPositions() (bool, error) {
	groups, err := list.object.Names()
	if err != nil || list.count == 0 {
		return false, err
	}

	for _, group := range groups {
		for _, name := range []string{"/x", "/positions"} {
			found, err := list.object.Member(group + name)
			if found != nil || err != nil {
				return found != nil, err
			}
		}
	}
	return list.inherits("x"), nil
}

// positions say where the x, y and z of a group's nodes are. An axis that the group
// lacks comes from the node's type.
type positions struct {
	list *nodeList
	axes [3]*window[float64]

	// The Allen Institute's tools write one dataset with two or three columns, which SONATA lacks.
	columns *window[float64]
}

func (l *loader) openPositions(list *nodeList, groupID, windowRows int64) (*positions, error) {
	group, err := list.group(groupID)
	if err != nil {
		return nil, err
	}

	p := &positions{list: list}
	known := 0 // how many axes, from x on, the group or the types have
	for i, name := range axisNames {
		d, err := l.column(group, name)
		switch {
		case err != nil:
			return nil, err
		case d != nil && known < i:
			l.warnf(group, "position",
				"has %s without the axes before it, so %[1]s is left out", name)
		case d != nil:
			p.axes[i] = newWindow(l, d, windowRows, hdf5.Block.Floats)
			known++
		case list.inherits(name) && known == i:
			known++
		}
	}
	if known == 1 && p.axes[0] != nil {
		l.warnf(group, "position", "has x but no y, so its nodes have no position")
	}
	if p.axes[0] != nil && p.axes[1] != nil {
		return p, nil
	}

	d, err := l.dataset(group, "positions")
	if d == nil || d.Rows() == 0 {
		return p, err
	}
	if d.Width() != 2 && d.Width() != 3 {
		return nil, d.Errorf("bad-value", "must have two or three columns, and has %d", d.Width())
	}
	p.columns = newWindow(l, d, windowRows, hdf5.Block.Floats)
	return p, nil
}

// of returns the node as a particle, which is placed if it has x and y. A missing z is 0.
func (p *positions) of(n node) (particle visimpl.Particle, isPlaced bool, err error) {
	var columns []float64
	if p.columns != nil {
		columns, err = p.columns.row(n.row)
		if err != nil {
			return particle, false, err
		}
	}

	var xyz [3]float64
	var isKnown [3]bool
	for axis, own := range p.axes {
		switch {
		case axis < len(columns):
			xyz[axis] = columns[axis]
			isKnown[axis] = true
		case own != nil:
			row, err := own.row(n.row)
			if err != nil {
				return particle, false, err
			}
			xyz[axis] = row[0]
			isKnown[axis] = true
		case p.list.inherits(axisNames[axis]):
			xyz[axis], isKnown[axis] = p.inherited(n, axisNames[axis])
		}
	}

	particle = visimpl.Particle{
		GID: n.id,
		X:   float32(xyz[0]),
		Y:   float32(xyz[1]),
		Z:   float32(xyz[2]),
	}
	return particle, isKnown[0] && isKnown[1], nil
}

// inherited returns a coordinate of a node's type, which is NaN if the cell has no number.
func (p *positions) inherited(n node, axis string) (coordinate float64, found bool) {
	text, found := p.list.types.Value(p.list.population, n.typeID, axis)
	if !found {
		return 0, false
	}
	coordinate, isNumber := textio.ParseFinite(text)
	if !isNumber {
		return math.NaN(), true
	}
	return coordinate, true
}
