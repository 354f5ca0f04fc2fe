package main

import (
	"context"
	"fmt"
	"io"

	"github.com/simformats/simformats/visimpl"
)

func (r *report) activity(ctx context.Context, in io.Reader, opts *visimpl.Options) error {
	s, err := visimpl.ReadSummary(ctx, in, opts)
	if err != nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, s.Diagnostics...)
	r.members = struct {
		Spikes  int64   `json:"spikes"`
		Neurons int64   `json:"neurons"`
		Start   float32 `json:"start"`
		End     float32 `json:"end"`
	}{s.Spikes, s.GIDs.Len(), s.Start, s.End}
	if r.printf("ViSimpl activity: %s of %s", count(s.Spikes, "spike"), count(s.GIDs.Len(), "neuron")); s.Spikes > 0 {
		r.printf("GIDs %d to %d, t = %v to %v", s.GIDs[0].First, s.GIDs[len(s.GIDs)-1].Last, s.Start, s.End)
	}
	return nil
}

func (r *report) network(ctx context.Context, in io.Reader, opts *visimpl.Options) error {
	n, err := visimpl.ReadNetwork(ctx, in, opts)
	if err != nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, n.Diagnostics...)
	low, high := n.Bounds()
	r.members = struct {
		Particles int        `json:"particles"`
		Min       [3]float32 `json:"min"`
		Max       [3]float32 `json:"max"`
	}{n.Len(), low, high}
	if r.printf("ViSimpl network: %s", count(n.Len(), "particle")); n.Len() > 0 {
		r.printf("GIDs %d to %d, between %v and %v", n.GIDs[0], n.GIDs[n.Len()-1], low, high)
	}
	return nil
}

type setOfGIDsJSON struct {
	Name   string      `json:"name"`
	Active *bool       `json:"active,omitempty"`
	Count  int64       `json:"count"`
	Ranges [][2]uint32 `json:"ranges"`
}

func describeGIDs(name string, active *bool, gids visimpl.GIDSet) setOfGIDsJSON {
	return setOfGIDsJSON{name, active, gids.Len(), each(gids, func(r visimpl.Range) [2]uint32 { return [2]uint32{r.First, r.Last} })}
}

func showGIDs(name string, gids visimpl.GIDSet) string {
	if len(gids) > 6 {
		return fmt.Sprintf("%s: %s (%v,…)", name, count(gids.Len(), "GID"), gids[:6])
	}
	return fmt.Sprintf("%s: %s (%v)", name, count(gids.Len(), "GID"), gids)
}

type timeframeJSON struct {
	Name  string       `json:"name"`
	Spans [][2]float64 `json:"spans"`
}

func (r *report) subsets(in io.Reader, opts *visimpl.Options) error {
	s, err := visimpl.ReadSubsets(in, opts)
	if err != nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, s.Diagnostics...)
	frames := each(s.Timeframes, func(t visimpl.Timeframe) timeframeJSON {
		return timeframeJSON{t.Name, each(t.Spans, func(s visimpl.Span) [2]float64 { return [2]float64{s.Start, s.End} })}
	})
	r.members = struct {
		Subsets    []setOfGIDsJSON `json:"subsets"`
		Timeframes []timeframeJSON `json:"timeframes"`
	}{each(s.Subsets, func(s visimpl.Subset) setOfGIDsJSON { return describeGIDs(s.Name, nil, s.GIDs) }), frames}
	r.printf("ViSimpl subsets: %s, %s", count(len(s.Subsets), "subset"), count(len(frames), "timeframe"))
	list(r, s.Subsets, func(s visimpl.Subset) string { return showGIDs(s.Name, s.GIDs) })
	list(r, frames, func(t timeframeJSON) string {
		return fmt.Sprintf("%s: %s %v", t.Name, count(len(t.Spans), "span"), t.Spans[:min(len(t.Spans), 6)])
	})
	return nil
}

func (r *report) groups(in io.Reader, opts *visimpl.Options) error {
	g, err := visimpl.ReadGroups(in, opts)
	if err != nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, g.Diagnostics...)
	r.members = map[string][]setOfGIDsJSON{"groups": each(g.Groups, func(g visimpl.Group) setOfGIDsJSON { return describeGIDs(g.Name, &g.Active, g.GIDs) })}
	r.printf("ViSimpl groups of %q: %s", g.NetworkFile, count(len(g.Groups), "group"))
	list(r, g.Groups, func(g visimpl.Group) string {
		if !g.Active {
			g.Name += " (not active)"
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
	c, err := visimpl.ReadCameras(in, opts)
	if err != nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, c.Diagnostics...)
	r.members = map[string][]cameraJSON{"cameras": each(c.Cameras, func(c visimpl.Camera) cameraJSON { return cameraJSON{c.Name, c.Position, c.Radius, c.Rotation} })}
	r.printf("ViSimpl cameras: %s", count(len(c.Cameras), "position"))
	list(r, c.Cameras, func(c visimpl.Camera) string {
		return fmt.Sprintf("%s: looks at %.6g from %.6g", c.Name, c.Position, c.Eye())
	})
	return nil
}
