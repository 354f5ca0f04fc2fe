package fmi

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// Obstacle says why no master without event mode can run the FMU, or returns "".
func (d *Description) Obstacle() string {
	const advice = "export it for co-simulation"
	switch {
	case d.CoSimulation == nil && d.IsScheduled:
		return "the FMU is for scheduled execution; " + advice
	case d.CoSimulation == nil:
		return "the FMU is for model exchange, and has no solver of its own; " + advice
	}

	// A master makes such a clock tick, and can do so only in event mode.
	for _, v := range d.Variables {
		isTimed := v.Interval != "" && v.Interval != "triggered"
		if v.Element == "Clock" && v.Causality == "input" && isTimed {
			return fmt.Sprintf("the FMU needs event mode for its clock %q, "+
				"and event mode is not supported", v.Name)
		}
	}
	return ""
}

// HasClocks reports whether any variable is a clock.
func (d *Description) HasClocks() bool {
	return slices.ContainsFunc(d.Variables, func(v Variable) bool { return v.Element == "Clock" })
}

// IsForOtherPlatforms reports whether all of the FMU's code is binaries that this
// platform cannot load.
func (d *Description) IsForOtherPlatforms() bool {
	fits := slices.Contains(d.Platforms, Platform()) || slices.Contains(d.Platforms, OldPlatform())
	return d.HasCode && !d.HasSources && !fits
}

// Platform returns the name that FMI 3 has for this platform.
func Platform() string {
	architectures := map[string]string{
		"amd64": "x86_64",
		"386":   "x86",
		"arm64": "aarch64",
		"arm":   "aarch32",
	}
	return cmp.Or(architectures[runtime.GOARCH], runtime.GOARCH) + "-" + runtime.GOOS
}

// OldPlatform returns the name that FMI 1 and 2 have for it, which does not tell
// processors apart.
func OldPlatform() string {
	system := strings.Replace(runtime.GOOS, "windows", "win", 1)
	return system + strconv.Itoa(strconv.IntSize)
}
