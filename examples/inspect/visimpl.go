package main

import (
	"fmt"
	"io"

	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/visimpl"
)

// A neuronsJSON has ranges, or else populations that have them.
type neuronsJSON struct {
	Name        string        `json:"name"`
	Active      *bool         `json:"active,omitempty"`
	Count       int64         `json:"count"`
	Ranges      [][2]uint32   `json:"ranges,omitzero"`
	Populations []neuronsJSON `json:"populations,omitzero"`
}

func describeGIDs(name string, gids visimpl.GIDSet) neuronsJSON {
	ranges := each(gids, func(r visimpl.Range) [2]uint32 { return [2]uint32{r.First, r.Last} })
	return neuronsJSON{Name: name, Count: gids.Len(), Ranges: ranges}
}

// shownRanges is how many ranges or spans a line for a person has.
const shownRanges = 6

func showGIDs(name string, gids visimpl.GIDSet) string {
	if len(gids) > shownRanges {
		return fmt.Sprintf("%s: %s (%v,…)", name, cli.Count(gids.Len(), "GID"), gids[:shownRanges])
	}
	return fmt.Sprintf("%s: %s (%v)", name, cli.Count(gids.Len(), "GID"), gids)
}

type subsetsJSON struct {
	Against    string          `json:"against,omitempty"`
	Subsets    []neuronsJSON   `json:"subsets"`
	Timeframes []timeframeJSON `json:"timeframes"`
}

type timeframeJSON struct {
	Name  string       `json:"name"`
	Spans [][2]float64 `json:"spans"`
}

func (r *report) subsets(in io.Reader, opts *visimpl.Options) error {
	file, err := visimpl.ReadSubsets(in, opts)
	if err != nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, file.Diagnostics...)

	subsets := each(file.Subsets, func(s visimpl.Subset) neuronsJSON {
		return describeGIDs(s.Name, s.GIDs)
	})
	frames := each(file.Timeframes, func(t visimpl.Timeframe) timeframeJSON {
		spans := each(t.Spans, func(s visimpl.Span) [2]float64 { return [2]float64{s.Start, s.End} })
		return timeframeJSON{Name: t.Name, Spans: spans}
	})
	r.members = subsetsJSON{Subsets: subsets, Timeframes: frames}

	r.printf("ViSimpl subsets: %s, %s",
		cli.Count(len(subsets), "subset"), cli.Count(len(frames), "timeframe"))
	list(r, file.Subsets, func(s visimpl.Subset) string { return showGIDs(s.Name, s.GIDs) })
	list(r, frames, func(t timeframeJSON) string {
		return fmt.Sprintf("%s: %s %v",
			t.Name, cli.Count(len(t.Spans), "span"), t.Spans[:min(len(t.Spans), shownRanges)])
	})
	return nil
}

func (r *report) groups(in io.Reader, opts *visimpl.Options) error {
	file, err := visimpl.ReadGroups(in, opts)
	if err != nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, file.Diagnostics...)

	groups := each(file.Groups, func(g visimpl.Group) neuronsJSON {
		described := describeGIDs(g.Name, g.GIDs)
		described.Active = &g.Active
		return described
	})
	r.members = map[string][]neuronsJSON{"groups": groups}

	r.printf("ViSimpl groups of %q: %s", file.NetworkFile, cli.Count(len(groups), "group"))
	list(r, file.Groups, func(g visimpl.Group) string {
		if !g.Active {
			return showGIDs(g.Name+" (not active)", g.GIDs)
		}
		return showGIDs(g.Name, g.GIDs)
	})
	return nil
}

type cameraJSON struct {
	Name     string     `json:"name"`
	Position [3]float64 `json:"position"`
	Radius   float64    `json:"radius"`
	Rotation [9]float64 `json:"rotation"`
}

func (r *report) cameras(in io.Reader, opts *visimpl.Options) error {
	file, err := visimpl.ReadCameras(in, opts)
	if err != nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, file.Diagnostics...)

	cameras := each(file.Cameras, func(c visimpl.Camera) cameraJSON {
		return cameraJSON{Name: c.Name, Position: c.Position, Radius: c.Radius, Rotation: c.Rotation}
	})
	r.members = map[string][]cameraJSON{"cameras": cameras}

	r.printf("ViSimpl cameras: %s", cli.Count(len(cameras), "position"))
	list(r, file.Cameras, func(c visimpl.Camera) string {
		return fmt.Sprintf("%s: looks at %.6g from %.6g", c.Name, c.Position, c.Eye())
	})
	return nil
}
