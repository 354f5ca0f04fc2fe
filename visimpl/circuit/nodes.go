package circuit

import (
	"math"
	"slices"
	"strconv"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/hdf5"
	"github.com/simformats/simformats/visimpl"
)

// A nodeList is the nodes of one SONATA population. A node's values are in one of the
// population's groups, in the row that groupRows gives.
type nodeList struct {
	file       string
	population string
	object     *hdf5.Object
	count      int64

	// Any of these may be nil. By default a node's id and its row are its
	// place in the list, and its group is 0.
	ids, typeIDs, groupIDs, groupRows *hdf5.Dataset

	types     *circuitfile.NodeTypes
	isVirtual bool // as the circuit config says
	isListed  bool // the config names the population, as libsonata needs it to
}

func (l *loader) openNodes(f *circuitfile.File) ([]*nodeList, error) {
	if f.Format != circuitfile.Nodes {
		return nil, wrongKind(f, string(circuitfile.Nodes))
	}
	top, err := f.Root.Member("nodes")
	if err != nil {
		return nil, err
	}
	names, err := top.Names()
	if err != nil {
		return nil, err
	}

	var lists []*nodeList
	for _, name := range names {
		list := &nodeList{file: f.Name, population: name}
		list.object, err = top.Member(name)
		if err != nil {
			return nil, err
		}
		if !list.object.IsGroup() {
			return nil, list.object.Errorf("wrong-type", "is a dataset, where a population must be")
		}
		if err := l.openNodeColumns(list); err != nil {
			return nil, err
		}
		lists = append(lists, list)
	}
	return lists, nil
}

func (l *loader) openNodeColumns(list *nodeList) error {
	columns := []struct {
		name  string
		field **hdf5.Dataset
	}{
		{"node_type_id", &list.typeIDs},
		{"node_id", &list.ids},
		{"node_group_id", &list.groupIDs},
		{"node_group_index", &list.groupRows},
	}

	var first *hdf5.Dataset
	for _, column := range columns {
		d, err := l.column(list.object, column.name)
		switch {
		case err != nil:
			return err
		case d == nil:
			continue
		case first == nil:
			first = d
		case d.Rows() != first.Rows():
			return d.Errorf("bad-value",
				"has the length %d, but %s has %d", d.Rows(), first.Path, first.Rows())
		}
		*column.field = d
	}

	// Without node_type_id, which SONATA requires, the positions tell the count.
	if first == nil {
		var err error
		first, err = list.object.Dataset("0/x")
		if first == nil {
			return err
		}
	}
	list.count = first.Rows()
	return nil
}

// A node is one row of a population.
type node struct {
	id    uint32
	group int64
	row   int64 // in the group

	typeID int64 // read only if the node types give positions
}

// eachNode calls visit for the nodes in order, holding windowRows of them at a time.
func (l *loader) eachNode(list *nodeList, windowRows int64, visit func(node) error) error {
	datasets := [4]*hdf5.Dataset{list.ids, list.groupIDs, list.groupRows}
	if slices.ContainsFunc(axisNames[:], list.inherits) {
		datasets[3] = list.typeIDs
	}

	var windows [4]*window[int64]
	for i, d := range datasets {
		if d != nil {
			windows[i] = newWindow(l, d, windowRows, hdf5.Block.Ints)
		}
	}

	for place := range list.count {
		// These are the id, the group, the row in it and the type, for a file without them.
		values := [4]int64{place, 0, place, 0}
		for i, w := range windows {
			if w == nil {
				continue
			}
			row, err := w.row(place)
			if err != nil {
				return err
			}
			values[i] = row[0]
		}

		if values[0] < 0 || values[0] > math.MaxUint32 {
			return list.object.Errorf("bad-value",
				"has the node id %d, and a GID must be from 0 to %d", values[0], uint32(math.MaxUint32))
		}
		n := node{id: uint32(values[0]), group: values[1], row: values[2], typeID: values[3]}
		if err := visit(n); err != nil {
			return err
		}
	}
	return nil
}

// inherits reports whether the nodes' types give them an attribute.
func (list *nodeList) inherits(attribute string) bool {
	return list.typeIDs != nil && list.types.Has(attribute)
}

// group returns a group of the population. Only the default one may be missing.
func (list *nodeList) group(id int64) (*hdf5.Object, error) {
	group, err := list.object.Member(strconv.FormatInt(id, 10))
	if group == nil && err == nil && id != 0 {
		return nil, list.object.Errorf("missing-member",
			"has nodes in the group %d, which is missing", id)
	}
	return group, err
}

// walkNodes yields every node, and whether it has a position.
func (l *loader) walkNodes(
	list *nodeList, windowRows int64, yield func(p visimpl.Particle, isPlaced bool) bool,
) error {
	groups := map[int64]*positions{}
	notFinite := 0

	err := l.eachNode(list, windowRows, func(n node) error {
		// A group is opened when its first node comes.
		group, isOpen := groups[n.group]
		if !isOpen {
			var err error
			group, err = l.openPositions(list, n.group, windowRows)
			if err != nil {
				return err
			}
			groups[n.group] = group
		}

		p, isPlaced, err := group.of(n)
		if err != nil {
			return err
		}
		isNumber := isFinite(p.X) && isFinite(p.Y) && isFinite(p.Z)
		if isPlaced && !isNumber {
			notFinite++
		}

		if !yield(p, isPlaced && isNumber) {
			return errStopped
		}
		return nil
	})

	if notFinite > 0 {
		l.warnf(list.object, "position",
			"has no finite position for %d of its nodes, which the network leaves out", notFinite)
	}
	if err == errStopped {
		return nil
	}
	return err
}

// readNodes returns the nodes that have a position, and the ids of all.
func (l *loader) readNodes(list *nodeList) (*visimpl.Network, visimpl.GIDSet, error) {
	placed := &visimpl.Network{File: list.file}
	var ids []uint32

	// The window is wide enough to keep all the workers busy.
	err := l.walkNodes(list, int64(2*l.Workers)*taskRows, func(p visimpl.Particle, isPlaced bool) bool {
		ids = append(ids, p.GID)
		if isPlaced {
			addParticle(placed, p)
		}
		return true
	})
	if err != nil {
		return nil, nil, err
	}

	all := setOf(ids)
	if all.Len() == list.count {
		areRows := slices.IsSorted(ids) && (len(ids) == 0 || int(ids[len(ids)-1]) == len(ids)-1)
		if list.isListed && !areRows {
			l.warnf(list.ids.Object, "ambiguous",
				"is followed, as in BMTK; libsonata would number the nodes by row")
		}
		return ordered(placed), all, nil
	}

	// Brion and libsonata never read node_id, so a file that they open may have anything there.
	l.warnf(list.ids.Object, "duplicate-id",
		"repeats ids among its %d nodes, so the nodes are numbered by row", list.count)
	list.ids = nil
	return l.readNodes(list)
}

func addParticle(n *visimpl.Network, p visimpl.Particle) {
	n.GIDs = append(n.GIDs, p.GID)
	n.X = append(n.X, p.X)
	n.Y = append(n.Y, p.Y)
	n.Z = append(n.Z, p.Z)
}

// setOf returns the set of GIDs that may be in any order, and repeated.
func setOf(gids []uint32) visimpl.GIDSet { return (&visimpl.Network{GIDs: gids}).GIDSet() }
