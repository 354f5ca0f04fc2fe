package visimpl_test

import (
	"image/color"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
)

func TestSubsets(t *testing.T) {
	const text = `{
		"subsets": [{"z": " :20, 22 ,21", "all": "0:4294967295"}, {"none": ""}],
		"timeframes": [{"on": ":0.25; 1e1:12"}],
		"note": [1]}`
	read := func(text string, opts *visimpl.Options) *visimpl.Subsets {
		return kit.Must(visimpl.ReadSubsets(strings.NewReader(text), opts))(t)
	}

	s := read(text, nil)
	kit.Equal(t, s.Subsets, []visimpl.Subset{
		{Name: "z", GIDs: visimpl.GIDSet{{First: 0, Last: 22}}},
		{Name: "all", GIDs: visimpl.GIDSet{{First: 0, Last: 1<<32 - 1}}},
		{Name: "none"},
	}, kit.Content)
	kit.Equal(t, s.Timeframes[0].Spans, []visimpl.Span{{Start: 0, End: 0.25}, {Start: 10, End: 12}})

	exclusive := &visimpl.Options{ExclusiveEnd: true}
	kit.Equal(t, read(text, exclusive).Subsets[0].GIDs.String(), "0:19,21:22")

	// What is written means the same, whichever way the ends of ranges are read.
	written := kit.Written(t, s.Write)
	kit.Equal(t, read(written, nil), s, kit.Content)
	kit.Equal(t, read(written, exclusive), s, kit.Content)
}

func TestGroups(t *testing.T) {
	const text = `{"date": "d", "filename": "f", "v": 2, "groups": [
		{"name": "g", "gids": "3-5,9", "function": "0.75,#00ff00;0.25,#80FF0000", "sizes": "0,20;1,10", "x": {}}]}`
	const written = `{"date": "d", "filename": "f", "v": 2, "groups": [
		{"name": "g", "gids": "3:5,9", "function": "0.75,#ff00ff00;0.25,#80ff0000", "sizes": "0,20;1,10", "x": {},
		 "active": true}]}`

	groups := kit.Must(visimpl.ReadGroups(strings.NewReader(text), nil))(t)
	kit.Equal(t, kit.JSON(t, kit.Written(t, groups.Write)), kit.JSON(t, written))

	g := groups.Groups[0]
	kit.Equal(t, g.ColorAt(0), color.NRGBA{R: 255, A: 128})
	kit.Equal(t, g.ColorAt(0.5), color.NRGBA{R: 128, G: 128, A: 192})
	kit.Equal(t, g.ColorAt(9), color.NRGBA{G: 255, A: 255})
	kit.Equal(t, g.SizeAt(0.25), 17.5)
}

func TestCameras(t *testing.T) {
	const text = `{"positions": [
		{"name": "a", "position": [1, 2, 3], "radius": 10, "rotation": "0,0,-1,0,1,0,1,0,0", "fov": 45}]}`
	const written = `{"positions": [
		{"name": "a", "position": "1,2,3", "radius": "10", "rotation": "0,0,-1,0,1,0,1,0,0", "fov": 45}]}`

	c := kit.Must(visimpl.ReadCameras(strings.NewReader(text), nil))(t)
	kit.Equal(t, c.Cameras[0].Eye(), [3]float64{11, 2, 3})
	kit.Equal(t, kit.JSON(t, kit.Written(t, c.Write)), kit.JSON(t, written))
}

func TestDocumentProblems(t *testing.T) {
	opts := &visimpl.Options{Network: &visimpl.Network{GIDs: []uint32{1, 2, 3, 7}}}
	kit.CheckProblems(t, []kit.Problem{
		{Text: `{"subsets": [{"a": §"5:3"}]}`, Want: "error bad-range: reversed"},
		{Text: `{"subsets": [{"a": §"5:"}]}`, Want: "error bad-range: no end"},
		{Text: `{"subsets": [{"a": §[1]}]}`, Want: "error wrong-type: must be a string"},
		{Text: `{"timeframes": [{"a": §"0,5:1,5"}]}`, Want: "error bad-range: decimal point"},
		{Text: `{"timeframes": [{"a": §"2:1"}]}`, Want: "error bad-range: reversed"},
		{Text: `{"subsets": [{"a": "1"}, {"a": §"2"}]}`, Want: "warning duplicate-name: both are kept"},
		{Text: `{"subsets": [], "Timeframe": §[]}`, Want: `warning unknown-member: did you mean "timeframes"`},
		{Text: `{"subsets": [{"a": §"2:8"}]}`, Want: "error unknown-gid: 4 in all: 4:6,8"},
		{Text: `§{"groups": []}`, Want: "error wrong-kind: a groups file, not a subsets file"},
	}, func(text string) error {
		s, err := visimpl.ReadSubsets(strings.NewReader(text), nil)
		if err != nil {
			return err
		}
		return s.Validate(opts)
	})
	kit.CheckProblems(t, []kit.Problem{
		{Text: `{"groups": [§{"name": "a"}]}`, Want: `error missing-member: "gids"`},
		{Text: `{"groups": [§{"gids": "0"}]}`, Want: `error unknown-gid: 1 in all: 0`},
		{Text: `{"groups": [{"function": §"0,red"}]}`, Want: "error bad-value: not a colour"},
		{Text: `{"groups": [{"sizes": §"2,1"}]}`, Want: "error bad-value: between 0 and 1"},
	}, func(text string) error {
		g, err := visimpl.ReadGroups(strings.NewReader(text), nil)
		if err != nil {
			return err
		}
		return g.Validate(opts)
	})
	kit.CheckProblems(t, []kit.Problem{
		{Text: `{"positions": [§{"name": "a"}]}`, Want: `error missing-member: "radius"`},
		{Text: `{"positions": [{"position": §"1,5,2,3"}]}`, Want: "error bad-value: must be 3"},
	}, func(text string) error {
		_, err := visimpl.ReadCameras(strings.NewReader(text), nil)
		return err
	})
}
