package pvm

import (
	"cmp"
	"slices"
	"strings"

	"github.com/simformats/simformats"
)

// A carrier is a block's port that has several signals by itself, its channels.
// PathSim connects two carriers whole. A subsystem's port takes only one signal,
// so there each channel needs a wire of its own.
type carrier struct {
	key      string
	channels [][]string // the path of each, such as ["gas", "T"]
}

// carrierAt returns a port of a block as a carrier, or nil if it is an ordinary port.
func (r *resolver) carrierAt(v *vertex, port int, isOutput bool) *carrier {
	ports := v.inputs
	if isOutput {
		ports = v.outputs
	}
	p := portAt(ports, port)
	key, channels := p.Key, p.Bus

	// The file need not repeat what the registry says.
	if len(channels) == 0 && v.class != nil {
		buses := v.class.InputBuses
		if isOutput {
			buses = v.class.OutputBuses
		}
		key = cmp.Or(p.Key, p.Name)
		channels = buses[key]
	}
	if len(channels) == 0 {
		return nil
	}

	c := &carrier{key: key}
	if !c.add(channels, nil, r.Limits) {
		r.errorf(v.Source, "limit",
			"a port of %v has more channels, or deeper ones, than Limits.BusSignals and Limits.SubsystemDepth allow",
			v)
	}
	return c
}

func (c *carrier) add(channels []Channel, above []string, limits simformats.Limits) (fits bool) {
	for _, channel := range channels {
		if len(c.channels) >= limits.BusSignals || len(above) >= limits.SubsystemDepth {
			return false
		}

		path := append(slices.Clip(above), channel.Name)
		if len(channel.Structure) == 0 {
			c.channels = append(c.channels, path)
		} else if !c.add(channel.Structure, path, limits) {
			return false
		}
	}
	return true
}

func (c *carrier) names() []string {
	names := make([]string, len(c.channels))
	for i, path := range c.channels {
		names[i] = strings.Join(path, ".")
	}
	return names
}

// addChannelWires adds a wire for each channel of a carrier that has crossed a subsystem's port.
func (r *resolver) addChannelWires(l *link, whole Wire) {
	sent := l.signal.carrier.names()
	target := r.carrierAt(l.to, l.ToPort, false)

	// Of a port that has only a key, PathSim will know whether the channels fit.
	switch {
	case target == nil && whole.ToKey == "":
		r.errorf(l.Source, "bus-into-block",
			"the channels %q go into input %d of %v, which takes one signal", sent, l.ToPort, l.to)
		return
	case target != nil && !sameNames(sent, target.names()):
		r.errorf(l.Source, "bus-path",
			"the channels %q go into input %d of %v, which takes %q",
			sent, l.ToPort, l.to, target.names())
		return
	case target != nil:
		l.targetKey = target.key
	default:
		l.targetKey = whole.ToKey
	}

	for _, name := range sent {
		whole.Channel = name
		r.addWire(l, whole)
	}
}

// sameNames reports whether two lists have the same names, in any order.
func sameNames(a, b []string) bool {
	return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}
