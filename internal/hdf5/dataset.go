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

	largestShape []int64 // to which it may grow
	rowBytes     int64
	fill         []byte // one element, or nothing for zeros

	// One of these says where the elements are, unless none was written.
	compact    []byte
	contiguous address
	chunks     *chunkIndex
}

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

// copyAdvice is safe, as h5py fails on a dataset that it cannot decode.
const copyAdvice = "read it with h5py, and write it to a new file, plain or with gzip"

func (o *Object) readDataset() (*Dataset, error) {
	datatype, dataspace, layout := o.find(datatypeMessage), o.find(dataspaceMessage), o.find(layoutMessage)
	if datatype == nil || dataspace == nil || layout == nil {
		return nil, o.Errorf("wrong-type", "is not a dataset")
	}
	if o.find(externalMessage) != nil {
		return nil, o.File.unsupported("external storage for "+o.Path, copyAdvice)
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
	const nullSpace, hasLargest = 2, 1
	version := c.int(1)
	rank := c.int(1)
	flags := c.int(1)
	kind := c.int(1)
	if version == 1 {
		c.skip(4)
	}

	for range rank {
		d.Shape = append(d.Shape, int64(min(c.length(), math.MaxInt64)))
	}

	d.largestShape = d.Shape
	if flags&hasLargest != 0 {
		d.largestShape = nil
		for range rank {
			d.largestShape = append(d.largestShape, c.limit())
		}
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
	if !isDefined {
		return nil
	}

	// Without a size, the value is the default: zeros.
	size := c.int(4)
	if size > 0 {
		d.fill = c.bytes(size)
	}
	if size > 0 && len(d.fill) != d.Type.Size {
		return d.badMessage("fill value")
	}
	return nil
}
