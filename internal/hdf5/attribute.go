package hdf5

import (
	"fmt"
	"slices"
)

// Attribute returns all the values of the object's attribute with this name.
func (o *Object) Attribute(name string) (values Block, found bool, err error) {
	dense, err := o.denseAttributes(name)
	if err != nil {
		return Block{}, false, err
	}

	for _, m := range slices.Concat(o.messages, dense) {
		if m.kind != attributeMessage {
			continue
		}
		c, err := o.open(m)
		if err != nil {
			return Block{}, false, err
		}

		a := readAttribute(c)
		if c.short {
			return Block{}, false, o.badMessage("attribute")
		}
		if a.name == name {
			values, err := o.attributeValues(a)
			return values, true, err
		}
	}
	return Block{}, false, nil
}

// denseAttributes returns those that have the hash of a name, if the object has so many
// attributes that it keeps them in a heap.
func (o *Object) denseAttributes(name string) ([]message, error) {
	const orderSize, idSize = 2, 8
	what := "the list of attributes of " + o.Path
	heap, index, err := o.openDense(attributeInfoMessage, orderSize, what)
	if heap == nil || err != nil {
		return nil, err
	}

	var messages []message
	taken := o.File.walk(what)
	hash := lookup3([]byte(name))
	err = o.File.eachRecord(index, attributeNameRecords, what, func(record *cursor) error {
		id := record.bytes(idSize)
		m := message{kind: attributeMessage, shared: record.int(1)&isSharedMessage != 0}
		record.skip(4) // when it was made
		if uint32(record.uint(4)) != hash {
			return nil
		}

		// The id of a shared attribute is one of the file's heap, and not of the object's.
		if m.shared {
			m.data = append([]byte{newestSharing, inSharedHeap}, id...)
			messages = append(messages, m)
			return nil
		}

		var err error
		m.data, err = heap.object(id)
		if err != nil {
			return err
		}
		messages = append(messages, m)
		return taken.charge(uint64(len(m.data)))
	})
	return messages, err
}

type attribute struct {
	name                string
	datatype, dataspace message
	data                []byte
}

func readAttribute(c *cursor) attribute {
	version := c.uint(1)
	flags := c.uint(1)
	nameSize := c.int(2)
	typeSize := c.int(2)
	spaceSize := c.int(2)

	// Version 1 pads each field to eight bytes, and has a reserved byte in place of the flags.
	field := c.bytes
	switch version {
	case 1:
		field = c.padded
		flags = 0
	case 3:
		c.skip(1) // the encoding of the name
	}

	var a attribute
	a.name = cString(field(nameSize))
	a.datatype = message{kind: datatypeMessage, shared: flags&1 != 0, data: field(typeSize)}
	a.dataspace = message{kind: dataspaceMessage, shared: flags&2 != 0, data: field(spaceSize)}
	a.data = c.data
	return a
}

func (o *Object) attributeValues(a attribute) (Block, error) {
	owner := &Object{File: o.File, Path: fmt.Sprintf("%s (attribute %s)", o.Path, a.name)}
	d, err := owner.describe(a.datatype, a.dataspace)
	if err != nil {
		return Block{}, err
	}

	if d.bytes() > int64(len(a.data)) {
		return Block{}, owner.badMessage("size")
	}
	return Block{dataset: d, data: a.data[:d.bytes()]}, nil
}
