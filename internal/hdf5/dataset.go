package hdf5

import (
	"fmt"
	"math"
)

// A Dataset is an array, whose first dimension counts its rows. It is safe for
// concurrent use.
type Dataset struct {
	*Object
	Type  *Type
	Shape []int64 // a scalar has the shape [1], and a null dataspace [0]

	// HasGaps says that some rows were never written, and so have the fill value.
	HasGaps bool

	rowBytes int64
	fill     []byte // one element, or nothing for zeros

	// One of these says where the elements are, unless none was written.
	compact    []byte
	contiguous address
	chunks     *chunkIndex
}

// mostUnwritten bounds the bytes that a dataset may claim without storing them.
const mostUnwritten = 16 << 20

// Rows returns the length of the first dimension.
func (d *Dataset) Rows() int64 { return d.Shape[0] }

// Width returns the number of elements in a row.
func (d *Dataset) Width() int { return int(d.rowBytes) / d.Type.Size }

// ChunkRows returns how many rows are decoded at a time. Readers that share a
// dataset waste nothing if their ranges start at multiples of it.
func (d *Dataset) ChunkRows() int64 {
	if d.chunks == nil {
		return 1
	}
	return d.chunks.shape[0]
}

func (d *Dataset) bytes() int64 { return d.Rows() * d.rowBytes }

// Dataset returns the dataset at a path below a group, or nil if nothing is there.
func (o *Object) Dataset(name string) (*Dataset, error) {
	member, err := o.Member(name)
	if member == nil || err != nil {
		return nil, err
	}
	return member.readDataset()
}

func (o *Object) readDataset() (*Dataset, error) {
	datatype, dataspace, layout := o.find(datatypeMessage), o.find(dataspaceMessage), o.find(layoutMessage)
	if datatype == nil || dataspace == nil || layout == nil {
		return nil, o.Errorf("wrong-type", "is not a dataset")
	}
	if o.find(externalMessage) != nil {
		return nil, o.File.unsupported("external storage for "+o.Path, repack)
	}

	d, err := o.describe(*datatype, *dataspace)
	if err != nil {
		return nil, err
	}
	if err := d.readFill(); err != nil {
		return nil, err
	}
	if err := d.readLayout(o.File.cursor(layout.data)); err != nil {
		return nil, err
	}
	return d, nil
}

// describe returns a dataset that has a type and a shape, and no storage yet.
func (o *Object) describe(datatype, dataspace message) (*Dataset, error) {
	d := &Dataset{Object: o, contiguous: undefined}

	c, err := o.open(datatype)
	if err != nil {
		return nil, err
	}
	d.Type, err = o.readType(c)
	if err != nil {
		return nil, err
	}

	c, err = o.open(dataspace)
	if err != nil {
		return nil, err
	}
	return d, d.readShape(c)
}

func (d *Dataset) readShape(c *cursor) error {
	const nullSpace = 2
	version := c.int(1)
	rank := c.int(1)
	c.skip(1) // whether the largest sizes follow
	kind := c.int(1)
	if version == 1 {
		c.skip(4)
	}

	for range rank {
		d.Shape = append(d.Shape, int64(min(c.length(), math.MaxInt64)))
	}

	// An empty dataset and a scalar become lists, of no element and of one.
	switch {
	case c.short || version < 1 || version > 2:
		return d.badMessage("shape")
	case version == 2 && kind == nullSpace:
		d.Shape = []int64{0}
	case rank == 0:
		d.Shape = []int64{1}
	}

	// The sizes are floats until they are known to be small, so that none can overflow.
	rowBytes := product(d.Shape[1:]) * float64(d.Type.Size)
	if !(rowBytes <= math.MaxInt32) || float64(d.Rows())*max(rowBytes, 1) > 1<<60 {
		return d.tooLarge()
	}
	d.rowBytes = int64(rowBytes)
	return nil
}

// product multiplies as floats, which cannot wrap round to a small number.
func product(sizes []int64) float64 {
	p := 1.0
	for _, size := range sizes {
		p *= float64(size)
	}
	return p
}

func (d *Dataset) tooLarge() error {
	return d.File.damaged("%s is said to have the shape %s, which the file cannot hold",
		d.Path, fmt.Sprint(d.Shape))
}

func (d *Dataset) readFill() error {
	m := d.find(fillMessage)
	if m == nil {
		m = d.find(oldFillMessage)
	}
	if m == nil {
		return nil
	}
	c, err := d.open(*m)
	if err != nil {
		return err
	}

	// The old message is only a size and a value. The new one first says whether it has them.
	isDefined := true
	if m.kind == fillMessage {
		if c.int(1) < 3 {
			c.skip(2) // when space is allocated and filled
			isDefined = c.int(1) != 0
		} else {
			isDefined = c.int(1)&(1<<5) != 0
		}
	}
	if isDefined && c.int(4) == d.Type.Size {
		d.fill = c.bytes(d.Type.Size)
	}
	return nil
}

// The classes of layout.
const (
	compactLayout = iota
	contiguousLayout
	chunkedLayout
	virtualLayout
)

func (d *Dataset) readLayout(c *cursor) error {
	version := c.int(1)
	if version == 1 || version == 2 {
		return d.File.unsupported("a layout from before HDF5 1.6.3 for "+d.Path, repack)
	}

	switch class := c.int(1); {
	case version > 5 || version == 0 || class > virtualLayout:
		return d.badMessage("layout")
	case class == virtualLayout:
		return d.File.unsupported("the virtual dataset "+d.Path, repack)
	case class == chunkedLayout && version > 3:
		return d.File.unsupported("a version-4 chunk index for "+d.Path, repack)
	case class == chunkedLayout:
		return d.readChunkIndex(c)
	case class == compactLayout:
		d.compact = c.bytes(c.int(2))
		if int64(len(d.compact)) != d.bytes() {
			return d.tooLarge()
		}
		return nil
	}

	// What is left is one run of bytes. It has no address if nothing was ever written.
	d.contiguous = c.address()
	size := c.length()
	if c.short || size != uint64(d.bytes()) {
		return d.File.damaged("%s has the shape %s, but %d bytes", d.Path, fmt.Sprint(d.Shape), size)
	}
	if d.contiguous == undefined {
		return d.allowGaps(float64(size))
	}
	if !d.File.holds(d.contiguous, size) {
		return d.tooLarge()
	}
	return nil
}

func (d *Dataset) allowGaps(bytes float64) error {
	if bytes > mostUnwritten {
		return d.tooLarge()
	}
	d.HasGaps = bytes > 0
	return nil
}
