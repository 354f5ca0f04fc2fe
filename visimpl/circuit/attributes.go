package circuit

import (
	"math"
	"slices"
	"strconv"

	"github.com/simformats/simformats/internal/hdf5"
	"github.com/simformats/simformats/internal/textio"
)

// A value is that of an attribute. A cell of the node types file, or an enum's value,
// can be both text and a number.
type value struct {
	text     string
	number   float64
	isText   bool
	isNumber bool
	isNarrow bool // the number was stored in 32 bits
	isCell   bool // it is from the node types file

	// wide is an integer that number may have rounded, such as the id of a segment in a
	// connectome. It is 0 for any other value.
	wide int64
}

// isWide reports whether several integers round to this number.
func isWide(number float64) bool { return math.Abs(number) >= 1<<53 }

// wideIn returns the integer that a number's text has, if it is wide, and otherwise 0.
func wideIn(text string) int64 {
	whole, err := strconv.ParseInt(text, 10, 64)
	if err != nil || !isWide(float64(whole)) {
		return 0
	}
	return whole
}

// An attribute has a value for some nodes of a population.
type attribute struct {
	values []value
	ofNode []int32 // an index into values for each node, or -1
}

// A nodeTable reads the attributes of a population as they are asked for.
type nodeTable struct {
	*loader
	list       *nodeList
	nodes      []node
	attributes map[string]*attribute
}

func (t *nodeTable) load() error {
	if t.attributes != nil {
		return nil
	}
	t.attributes = map[string]*attribute{}

	return t.eachNode(t.list, taskRows, func(n node) error {
		t.nodes = append(t.nodes, n)
		return nil
	})
}

// attribute returns nil if neither the population nor its node types have the attribute.
func (t *nodeTable) attribute(name string) (*attribute, error) {
	if err := t.load(); err != nil {
		return nil, err
	}
	if a, isRead := t.attributes[name]; isRead {
		return a, nil
	}

	a := &attribute{ofNode: make([]int32, len(t.nodes))}
	for i := range a.ofNode {
		a.ofNode[i] = -1
	}

	// A value in a group replaces the default from the node's type.
	if err := t.addDefaults(a, name); err != nil {
		return nil, err
	}
	if err := t.addGroupValues(a, name); err != nil {
		return nil, err
	}

	if len(a.values) == 0 {
		a = nil
	}
	t.attributes[name] = a
	return a, nil
}

func (t *nodeTable) addDefaults(a *attribute, name string) error {
	isTypeID := name == "node_type_id"
	if t.list.typeIDs == nil || !isTypeID && !t.list.types.Has(name) {
		return nil
	}
	typeIDs, err := readInts(t.list.typeIDs)
	if err != nil {
		return err
	}

	ofType := map[int64]int32{}
	for i, id := range typeIDs {
		if _, isKnown := ofType[id]; !isKnown {
			ofType[id] = int32(len(a.values))
			a.values = append(a.values, t.defaultValue(id, name))
		}
		a.ofNode[i] = ofType[id]
	}
	return nil
}

func (t *nodeTable) defaultValue(typeID int64, name string) value {
	if name == "node_type_id" {
		return value{number: float64(typeID), isNumber: true}
	}

	v := value{isCell: true}
	v.text, v.isText = t.list.types.Value(t.list.population, typeID, name)
	v.number, v.isNumber = textio.ParseFinite(v.text)
	v.wide = wideIn(v.text)
	return v
}

func (t *nodeTable) addGroupValues(a *attribute, name string) error {
	// Each group has an index into a.values for each of its rows, if it has the attribute.
	groups := map[int64][]int32{}

	for i, n := range t.nodes {
		ofRow, isRead := groups[n.group]
		if !isRead {
			var err error
			ofRow, err = t.readGroupValues(a, n.group, name)
			if err != nil {
				return err
			}
			groups[n.group] = ofRow
		}

		switch {
		case ofRow == nil:
		case n.row < 0 || n.row >= int64(len(ofRow)):
			return t.list.object.Errorf("bad-value",
				"has a node in row %d of group %d, whose %q has the length %d",
				n.row, n.group, name, len(ofRow))
		default:
			a.ofNode[i] = ofRow[n.row]
		}
	}
	return nil
}

func (t *nodeTable) readGroupValues(a *attribute, groupID int64, name string) (ofRow []int32, err error) {
	group, err := t.list.group(groupID)
	if err != nil {
		return nil, err
	}

	// A group's dynamics_params is a group of overrides, and the node types have the attribute.
	stored, err := group.Member(name)
	if stored == nil || stored.IsGroup() {
		return nil, err
	}
	d, err := t.column(group, name)
	if d == nil {
		return nil, err
	}
	library, err := t.column(group, "@library/"+name)
	if err != nil {
		return nil, err
	}

	// With a library, the dataset holds indices into that.
	holder := d
	if library != nil && d.Type.Class != hdf5.String {
		holder = library
	}
	values, err := readValues(holder)
	if err != nil {
		return nil, err
	}
	first := len(a.values)
	if first+len(values) > math.MaxInt32 {
		return nil, d.Errorf("limit", "has too many rows")
	}
	a.values = append(a.values, values...)

	ofRow = make([]int32, d.Rows())
	if holder == d {
		for row := range ofRow {
			ofRow[row] = int32(first + row)
		}
		return ofRow, nil
	}

	indices, err := readInts(d)
	for row, index := range indices {
		if index < 0 || index >= int64(len(values)) {
			return nil, d.Errorf("bad-value",
				"has the index %d, but the length of its @library is %d", index, len(values))
		}
		ofRow[row] = int32(first + int(index))
	}
	return ofRow, err
}

func readValues(d *hdf5.Dataset) ([]value, error) {
	var texts []string
	var numbers []float64
	var err error

	// A member of an enumeration is both its name and its number.
	class := d.Type.Class
	if class == hdf5.String || class == hdf5.Enum {
		texts, err = readStrings(d)
	}
	if class != hdf5.String && err == nil {
		numbers, err = readFloats(d, 0, d.Rows())
	}

	values := make([]value, max(len(texts), len(numbers)))
	for i, text := range texts {
		values[i] = value{text: text, isText: true}
	}
	for i, number := range numbers {
		values[i].number = number
		values[i].isNumber = true
		values[i].isNarrow = class == hdf5.Float && d.Type.Size == 4
	}
	if err != nil || class == hdf5.Float || !slices.ContainsFunc(numbers, isWide) {
		return values, err
	}

	wholes, err := readInts(d)
	for i, whole := range wholes {
		if isWide(numbers[i]) {
			values[i].wide = whole
		}
	}
	return values, err
}
