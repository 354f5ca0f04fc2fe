package circuit

import (
	"math"
	"slices"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/hdf5"
	"github.com/simformats/simformats/visimpl"
)

// addCells reads ViSimpl's "cells" layout. A row of /cells/positions starts with
// the GID, and ends with x, y and z.
func (l *loader) addCells(c *contents, f *circuitfile.File) error {
	inFileOrder, err := l.readCellPositions(f)
	if err != nil {
		return err
	}
	c.hasNetwork, c.networkFile = true, f.Name
	c.cells = ordered(inFileOrder)

	err = l.addCellSets(c, f, "type_maps", "group ", func(d *hdf5.Dataset) ([]uint32, error) {
		return l.readTypeMap(d, inFileOrder.GIDs)
	})
	if err != nil {
		return err
	}
	return l.addCellSets(c, f, "connections", "connection ", l.readConnected)
}

// readCellPositions serves MVD3 too, whose cells count from 1.
func (l *loader) readCellPositions(f *circuitfile.File) (*visimpl.Network, error) {
	d, err := l.dataset(f.Root, "cells/positions")
	if err != nil {
		return nil, err
	}
	if d.Rows() > 0 && d.Width() < 3 {
		return nil, d.Errorf("bad-value", "must have at least three columns, and has %d", d.Width())
	}

	n := &visimpl.Network{File: f.Name}
	rows := newWindow(l, d, int64(l.Workers)*taskRows, hdf5.Block.Floats)
	for i := range d.Rows() {
		row, err := rows.row(i)
		if err != nil {
			return nil, err
		}

		// BSB has the id in the first column. In both formats, the position is the last three.
		id := float64(i + 1)
		if f.Format == circuitfile.Cells {
			id = row[0]
		}
		gid, err := floatToGID(d, id)
		if err != nil {
			return nil, err
		}

		xyz := row[len(row)-3:]
		p := visimpl.Particle{GID: gid, X: float32(xyz[0]), Y: float32(xyz[1]), Z: float32(xyz[2])}
		if !isFinite(p.X) || !isFinite(p.Y) || !isFinite(p.Z) {
			return nil, d.Errorf("bad-value", "has the position %v in row %d", xyz, i)
		}
		addParticle(n, p)
	}
	return n, nil
}

func floatToGID(from *hdf5.Dataset, id float64) (uint32, error) {
	if id != math.Trunc(id) || id < 0 || id > math.MaxUint32 {
		return 0, from.Errorf("bad-value",
			"has %v, and a GID must be a whole number from 0 to %d", id, uint32(math.MaxUint32))
	}
	return uint32(id), nil
}

// addCellSets adds a subset for each dataset in a group below /cells.
func (l *loader) addCellSets(c *contents, f *circuitfile.File, groupName, prefix string,
	read func(*hdf5.Dataset) ([]uint32, error),
) error {
	group, err := f.Root.Member("cells/" + groupName)
	if err != nil {
		return err
	}
	names, err := group.Names()
	if err != nil {
		return err
	}

	for _, name := range names {
		d, err := l.dataset(group, name)
		if err != nil {
			return err
		}
		gids, err := read(d)
		if err != nil {
			return err
		}
		c.sets = append(c.sets, visimpl.Subset{Name: prefix + name, GIDs: setOf(gids)})
	}
	return nil
}

// readTypeMap returns the GIDs of a group. BSB stores row numbers, and ViSimpl takes
// them for GIDs. In nearly all files those are the same.
func (l *loader) readTypeMap(d *hdf5.Dataset, gidOfRow []uint32) ([]uint32, error) {
	entries, err := readInts(d)
	if err != nil {
		return nil, err
	}

	var asGIDs, asRows []uint32
	for _, entry := range entries {
		gid, err := toGID(d, entry)
		if err != nil {
			return nil, err
		}
		asGIDs = append(asGIDs, gid)
		if entry < int64(len(gidOfRow)) {
			asRows = append(asRows, gidOfRow[entry])
		}
	}

	switch {
	case slices.Equal(asRows, asGIDs):
		return asGIDs, nil
	case len(asRows) < len(asGIDs):
		return asGIDs, nil // some are past the last row
	}
	l.warnf(d.Object, "layout",
		"is read as row numbers, as BSB writes it; ViSimpl would take them for GIDs, which differ here")
	return asRows, nil
}

// readConnected returns the GIDs in the first two columns.
func (l *loader) readConnected(d *hdf5.Dataset) ([]uint32, error) {
	if d.Rows() > 0 && d.Width() < 2 {
		return nil, d.Errorf("bad-value", "must have at least two columns, and has %d", d.Width())
	}

	// There are far more connections than cells.
	seen := map[uint32]bool{}
	var gids []uint32
	rows := newWindow(l, d, taskRows, hdf5.Block.Floats)
	for i := range d.Rows() {
		row, err := rows.row(i)
		if err != nil {
			return nil, err
		}

		for _, id := range row[:2] {
			gid, err := floatToGID(d, id)
			if err != nil {
				return nil, err
			}
			if !seen[gid] {
				seen[gid] = true
				gids = append(gids, gid)
			}
		}
	}
	return gids, nil
}

// addMVD reads a Blue Brain circuit, whose GIDs are its row numbers from 1.
func (l *loader) addMVD(c *contents, f *circuitfile.File) error {
	c.hasNetwork, c.networkFile = true, f.Name
	if f.Format == circuitfile.MVD3 {
		var err error
		c.cells, err = l.readCellPositions(f)
		return err
	}

	doc, err := l.text(f)
	if err != nil {
		return err
	}
	xyz, err := circuitfile.ParseMVD2(doc)
	if err != nil {
		return err
	}

	c.cells = &visimpl.Network{X: xyz[0], Y: xyz[1], Z: xyz[2], File: f.Name}
	for row := range xyz[0] {
		c.cells.GIDs = append(c.cells.GIDs, uint32(row)+1)
	}
	return nil
}
