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
	g := &Groups{}
	var err error
	g.File, g.Diagnostics, err = readDocument(r, opts, "a groups file", &g.Extra, []string{"groups"}, func(d *decoder, name string) bool {
		switch name {
		case "date":
			g.Date = d.text(name)
		case "filename":
			g.NetworkFile = d.text(name)
		case "groups":
			for pos := range d.objects(name) {
				g.Groups = append(g.Groups, d.group(pos))
			}
		default:
			return false
		}
		return true
	})
	return unless(err, g)
}

// ReadGroupsFile calls [ReadGroups] on the named file.
func ReadGroupsFile(name string, opts *Options) (*Groups, error) {
	return source.FromFile(name, opts, ReadGroups)
}

func (d *decoder) group(pos simformats.Position) Group {
	g, hasGIDs := Group{Active: true, Pos: pos}, false
	for name := range d.Members {
		switch name {
		case "name":
			g.Name = d.text(name)
		case "active":
			if !d.null() && d.is(jsonio.Boolean, quote(name)) {
				g.Active = d.Bool()
			}
		case "gids":
			g.GIDs, hasGIDs = packed(d, name, "bad-range", ParseGIDSet), true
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
		var colors, sizes []string
		for _, p := range group.colors() {
			colors = append(colors, fmt.Sprintf("%s,#%02x%02x%02x%02x", e.point(p.At), p.Color.A, p.Color.R, p.Color.G, p.Color.B))
		}
		for _, p := range group.sizes() {
			sizes = append(sizes, e.point(p.At)+","+e.numbers("", p.Size))
		}
		e.Object()
		e.Name("active").Token(fmt.Sprint(group.Active))
		e.Name("function").Text(strings.Join(colors, ";"))
		e.Name("gids").Text(e.gids(group.GIDs, false))
		e.Name("name").Text(group.Name)
		e.Name("sizes").Text(strings.Join(sizes, ";"))
		e.end(group.Extra)
	}
	e.End()
	e.end(g.Extra)
	return e.Flush(w)
}

func (e *encoder) point(at float64) string {
	if err := checkPoint(at); err != nil {
		e.Failf("%v", err)
	}
	return e.numbers("", at)
}
