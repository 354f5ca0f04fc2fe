package visimpl

import (
	"fmt"
	"io"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
)

// Groups is the content of a groups file.
type Groups struct {
	Date        string // as written, in its author's locale
	NetworkFile string // the member "filename"
	Groups      []Group
	Extra       []simformats.Member

	File        string                 // the name that diagnostics give
	Diagnostics simformats.Diagnostics // warnings from reading
}

// A Group is a set of neurons, with how they are drawn as a spike fades.
type Group struct {
	Name   string
	Active bool // true if the file does not say
	GIDs   GIDSet
	Colors []ColorPoint // the member "function"
	Sizes  []SizePoint
	Extra  []simformats.Member
	Pos    simformats.Position
}

// ReadGroups reads a groups file.
func ReadGroups(r io.Reader, opts *Options) (*Groups, error) {
	g := new(Groups)
	add := func(d *decoder, pos simformats.Position) { g.Groups = append(g.Groups, d.group(pos)) }

	doc, err := format{
		name:  "a groups file",
		texts: map[string]*string{"date": &g.Date, "filename": &g.NetworkFile},
		lists: []list{{name: "groups", read: add}},
	}.read(r, opts)
	if err != nil {
		return nil, err
	}

	g.File, g.Extra, g.Diagnostics = doc.file, doc.extra, doc.warnings
	return g, nil
}

// ReadGroupsFile calls [ReadGroups] on the named file.
func ReadGroupsFile(name string, opts *Options) (*Groups, error) {
	return source.FromFile(name, opts, ReadGroups)
}

func (d *decoder) group(pos simformats.Position) Group {
	// A group is active unless it says otherwise.
	g := Group{Active: true, Pos: pos}
	hasGIDs := false

	for name := range d.Members {
		switch name {
		case "name":
			g.Name = d.text(name)
		case "active":
			if !d.null() && d.is(jsonio.Boolean, quote(name)) {
				g.Active = d.Bool()
			}
		case "gids":
			g.GIDs = packed(d, name, "bad-range", ParseGIDSet)
			hasGIDs = true
		case "function":
			g.Colors = packed(d, name, "bad-value", parseColors)
		case "sizes":
			g.Sizes = packed(d, name, "bad-value", parseSizes)
		default:
			d.keep(&g.Extra, name, "name", "active", "function", "sizes")
		}
	}

	if !hasGIDs {
		d.problems.Errorf(pos, "missing-member", `the group %q has no "gids"`, g.Name)
	}
	return g
}

// Write writes a groups file. ViSimpl needs colours and sizes, so a group that
// has none gets those that [Group.ColorAt] and [Group.SizeAt] give it.
func (g *Groups) Write(w io.Writer) error {
	if g == nil {
		return errNil
	}

	var e encoder
	e.Object()
	e.Name("date").Text(g.Date)
	e.Name("filename").Text(g.NetworkFile)
	e.Name("groups").List()
	for _, group := range g.Groups {
		e.group(group)
	}
	e.End()
	e.end(g.Extra)
	return e.Flush(w)
}

func (e *encoder) group(g Group) {
	var colors, sizes []string
	for _, p := range g.colors() {
		c := p.Color
		colors = append(colors, fmt.Sprintf("%s,#%02x%02x%02x%02x", e.point(p.At), c.A, c.R, c.G, c.B))
	}
	for _, p := range g.sizes() {
		sizes = append(sizes, e.point(p.At)+","+e.numbers("", p.Size))
	}

	e.Object()
	e.Name("active").Token(fmt.Sprint(g.Active))
	e.Name("function").Text(strings.Join(colors, ";"))
	e.Name("gids").Text(e.gids(g.GIDs, false))
	e.Name("name").Text(g.Name)
	e.Name("sizes").Text(strings.Join(sizes, ";"))
	e.end(g.Extra)
}

func (e *encoder) point(at float64) string {
	if err := checkPoint(at); err != nil {
		e.Failf("%v", err)
	}
	return e.numbers("", at)
}
