package circuit

import (
	"maps"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/hdf5"
	"github.com/simformats/simformats/visimpl"
)

// A spikeList is the spikes of one population, or of a file that has no populations.
type spikeList struct {
	file       string
	fileSize   int64
	population string
	unit       string
	hasOddUnit bool    // the file states a unit that is not known
	scale      float64 // what a time is multiplied by to be in unit, unless that is 0
	firstGID   uint32  // what is added to an id

	mayCountFromOne bool // it is in NEURON's form, which Blue Brain's simulators write so

	series []series
	table  *visimpl.Activity // in place of series, if a config names a table
}

// A series is spikes that are stored together.
type series struct {
	times      *hdf5.Dataset
	timeColumn int

	ids *hdf5.Dataset
	gid uint32 // of all the spikes, if there are no ids
}

func (s *spikeList) rows() int64 {
	total := int64(s.table.Len())
	for _, part := range s.series {
		total += part.times.Rows()
	}
	return total
}

// addSpikeFile opens /spikes/<population>, or /spikes itself in the old layout.
func (l *loader) addSpikeFile(c *contents, f *circuitfile.File) error {
	c.hasActivity, c.activityFile = true, f.Name
	c.isInMilliseconds = true
	top, err := f.Root.Member("spikes")
	if err != nil {
		return err
	}
	names, err := top.Names()
	if err != nil {
		return err
	}

	for _, name := range names {
		group, err := top.Member(name)
		if err != nil {
			return err
		}

		var list *spikeList
		switch {
		case group.IsGroup():
			list, err = l.openSpikes(group, name)
		case name == "timestamps":
			list, err = l.openSpikes(top, "")
		case slices.Contains(names, "timestamps"):
			continue // the ids, which go with the times
		default:
			err = top.Errorf("missing-member", "has the dataset %s, but no timestamps", name)
		}
		if err != nil {
			return err
		}
		c.spikes = append(c.spikes, list)
	}

	isNameless := func(s *spikeList) bool { return s.population == "" }
	if len(c.spikes) > 1 && slices.ContainsFunc(c.spikes, isNameless) {
		return top.Errorf("population", "has both populations and spikes that are in none")
	}
	return l.useOneUnit(top, c.spikes)
}

// milliseconds has the length of each unit of time. SONATA's own, ms, need not be stated.
var milliseconds = map[string]float64{"": 1, "ms": 1, "s": 1e3, "µs": 1e-3}

// useOneUnit has all times read in ms, if the populations count them differently.
func (l *loader) useOneUnit(top *hdf5.Object, lists []*spikeList) error {
	lengths := map[float64]bool{}
	hasOddUnit := false
	for _, list := range lists {
		if list.rows() > 0 {
			lengths[milliseconds[list.unit]] = true
			hasOddUnit = hasOddUnit || list.hasOddUnit
		}
	}
	if len(lengths) <= 1 {
		return nil
	}
	if hasOddUnit {
		return top.Errorf("unit", "has times in several units, of which one is not known")
	}

	l.warnf(top, "unit", "has populations with different units of time; all are read in ms")
	for _, list := range lists {
		list.scale = milliseconds[list.unit]
		list.unit = "ms"
	}
	return nil
}

func (l *loader) openSpikes(group *hdf5.Object, population string) (*spikeList, error) {
	list := &spikeList{file: group.File.Name, fileSize: group.File.Size, population: population}

	times, err := l.column(group, "timestamps")
	if err != nil {
		return nil, err
	}
	ids, err := l.column(group, "node_ids", "gids")
	if err != nil {
		return nil, err
	}

	switch {
	case times == nil && ids == nil:
		return list, requireEmpty(group)
	case times == nil || ids == nil:
		return nil, group.Errorf("missing-member", "must have both timestamps and node_ids")
	case times.Rows() != ids.Rows():
		return nil, group.Errorf("bad-value",
			"has times of length %d, but ids of length %d", times.Rows(), ids.Rows())
	}

	list.series = []series{{times: times, ids: ids}}
	return list, l.readTimeUnit(list, times)
}

// requireEmpty keeps spikes under other names from passing for none.
func requireEmpty(group *hdf5.Object) error {
	names, err := group.Names()
	if err != nil || len(names) == 0 {
		return err
	}
	return group.Errorf("missing-member",
		"must have timestamps and node_ids, and has %s", strings.Join(names, ", "))
}

func (l *loader) readTimeUnit(list *spikeList, times *hdf5.Dataset) error {
	unit, err := textAttribute(times.Object, "units")
	switch strings.ToLower(unit) {
	case "":
	case "ms", "msec", "millisecond", "milliseconds":
		list.unit = "ms"
	case "s", "sec", "second", "seconds":
		list.unit = "s"
	case "us", "µs", "microsecond", "microseconds":
		list.unit = "µs"
	default:
		list.hasOddUnit = true
		l.warnf(times.Object, "unit",
			"has times in %q, which is no known unit; they are read as they are", unit)
	}
	return err
}

// addRecorders opens a dataset for each cell. The cells with one label are a subset.
func (l *loader) addRecorders(c *contents, f *circuitfile.File) error {
	group, err := f.Root.Member("recorders/soma_spikes")
	if err != nil {
		return err
	}
	names, err := group.Names()
	if err != nil {
		return err
	}

	list := &spikeList{file: f.Name, fileSize: f.Root.File.Size}
	labelled := map[string][]visimpl.Range{}
	for _, name := range names {
		cell, err := l.openRecorder(group, name)
		if err != nil {
			return err
		}
		list.series = append(list.series, cell)

		label, err := textAttribute(cell.times.Object, "label")
		if err != nil {
			return err
		}
		if label != "" {
			labelled[label] = append(labelled[label], visimpl.Range{First: cell.gid, Last: cell.gid})
		}
	}

	for _, label := range slices.Sorted(maps.Keys(labelled)) {
		c.sets = append(c.sets, visimpl.Subset{
			Name: label,
			GIDs: visimpl.NewGIDSet(labelled[label]...),
		})
	}
	c.hasActivity, c.activityFile = true, f.Name
	c.spikes = []*spikeList{list}
	return nil
}

func (l *loader) openRecorder(group *hdf5.Object, name string) (series, error) {
	times, err := l.dataset(group, name)
	if err != nil {
		return series{}, err
	}
	if times.Rows() > 0 && times.Width() != 2 {
		return series{}, times.Errorf("bad-value", "must have two columns, with the time in the second")
	}

	// The first column is the simulator's own number for the cell.
	attribute, found, err := times.Attribute("cell_id")
	if err != nil {
		return series{}, err
	}
	if !found || attribute.Len() != 1 {
		return series{}, times.Errorf("missing-member", "must have the attribute cell_id")
	}
	id, err := attribute.Ints(nil)
	if err != nil {
		return series{}, err
	}

	gid, err := toGID(times, id[0])
	return series{times: times, timeColumn: 1, gid: gid}, err
}
