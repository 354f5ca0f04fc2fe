package hdf5

import (
	"cmp"
	"fmt"
	"slices"
)

// A filterKind is the number by which HDF5 knows a filter.
type filterKind int

const (
	gzipFilter     filterKind = 1
	shuffleFilter  filterKind = 2
	fletcherFilter filterKind = 3
	firstPlugin    filterKind = 256
	lzfFilter      filterKind = 32000
)

var (
	knownFilters = []filterKind{gzipFilter, shuffleFilter, fletcherFilter, lzfFilter}
	otherFilters = map[filterKind]string{4: "szip", 5: "nbit", 6: "scaleoffset"}
)

// A filter is a step by which chunks were encoded.
type filter struct {
	kind filterKind

	// setting is the first of its settings. That of shuffle is the size of an element.
	setting int
}

func (d *Dataset) readFilters() ([]filter, error) {
	m := d.find(filtersMessage)
	if m == nil {
		return nil, nil
	}
	c, err := d.open(*m)
	if err != nil {
		return nil, err
	}

	version := c.int(1)
	count := c.int(1)
	if version == 1 {
		c.skip(6)
	}

	var filters []filter
	for range count {
		f, name := readFilter(c, version)
		if c.short || hasFilter(filters, f.kind) {
			return nil, d.badMessage("list of filters")
		}
		if !slices.Contains(knownFilters, f.kind) {
			name = cmp.Or(otherFilters[f.kind], name)
			feature := fmt.Sprintf("the filter %q (number %d) on %s", name, f.kind, d.Path)
			return nil, d.File.unsupported(feature, copyAdvice)
		}
		filters = append(filters, f)
	}
	return filters, nil
}

func hasFilter(filters []filter, kind filterKind) bool {
	return slices.ContainsFunc(filters, func(f filter) bool { return f.kind == kind })
}

func readFilter(c *cursor, version int) (f filter, name string) {
	f.kind = filterKind(c.int(2))
	nameSize := 0
	if version == 1 || f.kind >= firstPlugin {
		nameSize = c.int(2)
	}
	c.skip(2) // whether the filter is optional
	settings := c.int(2)
	name = cString(c.bytes(nameSize))

	// Version 1 pads the settings to eight bytes.
	field := c.bytes
	if version == 1 {
		field = c.padded
	}
	f.setting = c.file.cursor(field(4 * settings)).int(4)
	return f, name
}

// expansion returns by how many times the filters can enlarge what is stored.
func (index *chunkIndex) expansion() float64 {
	const bestDeflate = 1032
	switch {
	case hasFilter(index.filters, gzipFilter):
		return bestDeflate
	case hasFilter(index.filters, lzfFilter):
		return bestLZF
	}
	return 1
}
