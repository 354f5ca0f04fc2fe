package visimpl

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
)

// Cameras is the content of a camera positions file.
type Cameras struct {
	NetworkFile string // the member "filename"
	Cameras     []Camera
	Extra       []simformats.Member

	File        string                 // the name that diagnostics give
	Diagnostics simformats.Diagnostics // warnings from reading
}

// A Camera is a view of a network.
type Camera struct {
	Name     string
	Position [3]float64 // the point that it looks at
	Radius   float64    // its distance from that point
	Rotation [9]float64 // a matrix, row by row
	Extra    []simformats.Member
	Pos      simformats.Position
}

// Eye returns where the camera stands: Position + Radius · Rᵀ(0, 0, 1).
func (c Camera) Eye() (eye [3]float64) {
	for axis := range eye {
		eye[axis] = c.Position[axis] + c.Radius*c.Rotation[6+axis]
	}
	return eye
}

// ReadCameras reads a camera positions file.
func ReadCameras(r io.Reader, opts *Options) (*Cameras, error) {
	c := new(Cameras)
	add := func(d *decoder, pos simformats.Position) { c.Cameras = append(c.Cameras, d.camera(pos)) }

	doc, err := format{
		name:  "a cameras file",
		texts: map[string]*string{"filename": &c.NetworkFile},
		lists: []list{{name: "positions", read: add}},
	}.read(r, opts)
	if err != nil {
		return nil, err
	}

	c.File, c.Extra, c.Diagnostics = doc.file, doc.extra, doc.warnings
	return c, nil
}

// ReadCamerasFile calls [ReadCameras] on the named file.
func ReadCamerasFile(name string, opts *Options) (*Cameras, error) {
	return source.FromFile(name, opts, ReadCameras)
}

func (d *decoder) camera(pos simformats.Position) Camera {
	c := Camera{Pos: pos}

	// Each member that is needed says where its numbers go, and is struck off once read.
	var radius [1]float64
	lacking := map[string][]float64{
		"position": c.Position[:],
		"radius":   radius[:],
		"rotation": c.Rotation[:],
	}

	for name := range d.Members {
		switch {
		case lacking[name] != nil:
			d.numbers(name, lacking[name])
			delete(lacking, name)
		case name == "name":
			c.Name = d.text(name)
		default:
			d.keep(&c.Extra, name, "name")
		}
	}

	for _, name := range slices.Sorted(maps.Keys(lacking)) {
		d.problems.Errorf(pos, "missing-member", "the camera %q has no %q", c.Name, name)
	}
	c.Radius = radius[0]
	return c
}

// numbers fills into from a string of numbers between commas, or from a list.
func (d *decoder) numbers(name string, into []float64) {
	pos := d.Position()
	errorsBefore := d.problems.Errors()

	var texts []string
	if d.Kind() == jsonio.Array {
		for range d.Elements {
			texts = append(texts, d.text(name))
		}
	} else {
		texts = strings.Split(d.text(name), ",")
	}

	if err := parseNumbers(texts, into); err != nil && d.problems.Errors() == errorsBefore {
		d.problems.Errorf(pos, "bad-value", "in %q, %v", name, err)
	}
}

func parseNumbers(texts []string, into []float64) (err error) {
	if len(texts) != len(into) {
		return fmt.Errorf("the count of numbers must be %d, and is %d", len(into), len(texts))
	}
	for i, text := range texts {
		into[i], err = parseNumber(text)
		if err != nil {
			return err
		}
	}
	return nil
}

// Write writes a camera positions file, with its numbers in strings, as ViSimpl
// needs them.
func (c *Cameras) Write(w io.Writer) error {
	if c == nil {
		return errNil
	}
	var e encoder
	e.Object()
	e.Optional("filename", c.NetworkFile)
	e.Name("positions").List()
	for _, camera := range c.Cameras {
		e.Object()
		e.Name("name").Text(camera.Name)
		e.Name("position").Text(e.numbers(",", camera.Position[:]...))
		e.Name("radius").Text(e.numbers(",", camera.Radius))
		e.Name("rotation").Text(e.numbers(",", camera.Rotation[:]...))
		e.end(camera.Extra)
	}
	e.End()
	e.end(c.Extra)
	return e.Flush(w)
}
