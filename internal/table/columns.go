package table

import (
	"slices"

	"github.com/simformats/simformats/internal/source"
)

// Columns are rows of a table. An activity uses only Values[0].
type Columns struct {
	GIDs   []uint32
	Values [3][]float32
}

func (t *Table) newColumns(rows int) Columns {
	c := Columns{GIDs: source.Buffer[uint32](rows)}
	for i := range t.valueCount() {
		c.Values[i] = source.Buffer[float32](rows)
	}
	return c
}

func (c Columns) slice(from, to int) Columns {
	c.GIDs = c.GIDs[from:to]
	for i, v := range c.Values {
		if v != nil {
			c.Values[i] = v[from:to]
		}
	}
	return c
}

func (c Columns) copyFrom(from Columns) {
	copy(c.GIDs, from.GIDs)
	for i := range c.Values {
		copy(c.Values[i], from.Values[i])
	}
}

func (c Columns) clone() Columns {
	c.GIDs = slices.Clone(c.GIDs)
	for i, column := range c.Values {
		c.Values[i] = slices.Clone(column)
	}
	return c
}
