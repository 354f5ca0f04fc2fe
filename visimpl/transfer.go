package visimpl

import (
	"encoding/hex"
	"fmt"
	"image/color"
	"math"
	"strings"
)

// A ColorPoint is a group's colour at a point from 0 to 1.
type ColorPoint struct {
	At    float64
	Color color.NRGBA
}

// A SizePoint is a group's size at a point from 0 to 1.
type SizePoint struct{ At, Size float64 }

// ColorAt returns the colour at a point: linear between the group's points, and
// constant beyond them. Without any it is white.
func (g Group) ColorAt(at float64) color.NRGBA {
	from, to, share := neighbours(g.colors(), func(p ColorPoint) float64 { return p.At }, at)
	mix := func(a, b uint8) uint8 {
		return uint8(math.Round(float64(a) + share*(float64(b)-float64(a))))
	}

	a, b := from.Color, to.Color
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: mix(a.A, b.A)}
}

// SizeAt returns the size at a point, as [Group.ColorAt] does the colour.
// Without any points it is 10.
func (g Group) SizeAt(at float64) float64 {
	from, to, share := neighbours(g.sizes(), func(p SizePoint) float64 { return p.At }, at)
	return from.Size + share*(to.Size-from.Size)
}

func (g Group) colors() []ColorPoint {
	if len(g.Colors) > 0 {
		return g.Colors
	}
	white := color.NRGBA{R: 255, G: 255, B: 255, A: 255}
	return []ColorPoint{{At: 0, Color: white}, {At: 1, Color: white}}
}

func (g Group) sizes() []SizePoint {
	if len(g.Sizes) > 0 {
		return g.Sizes
	}
	return []SizePoint{{At: 0, Size: 10}, {At: 1, Size: 10}}
}

// neighbours returns the points on either side of at, which may be in any
// order, and how far at is from the one to the other.
func neighbours[P any](points []P, place func(P) float64, at float64) (from, to P, share float64) {
	below, above := math.Inf(-1), math.Inf(1)
	from, to = points[0], points[0]
	for _, p := range points {
		x := place(p)
		if x <= at && x >= below {
			from, below = p, x
		} else if x > at && x < above {
			to, above = p, x
		}
	}

	// Beyond the ends, the nearest point counts alone.
	switch {
	case math.IsInf(below, 0):
		return to, to, 0
	case math.IsInf(above, 0):
		return from, from, 0
	}
	return from, to, (at - below) / (above - below)
}

func checkPoint(at float64) error {
	if 0 <= at && at <= 1 {
		return nil
	}
	return fmt.Errorf("the point %v is not between 0 and 1", at)
}

// parsePoints parses a list of "point,value" between semicolons.
func parsePoints[P any](
	list string, parse func(at float64, value string) (P, error),
) (points []P, _ error) {
	for text := range items(list) {
		place, value, found := strings.Cut(text, ",")
		if !found {
			return nil, fmt.Errorf("%s is not point,value", quote(text))
		}
		at, err := parseNumber(place)
		if err != nil {
			return nil, err
		}
		if err := checkPoint(at); err != nil {
			return nil, err
		}
		p, err := parse(at, strings.TrimSpace(value))
		if err != nil {
			return nil, err
		}
		points = append(points, p)
	}
	return points, nil
}

func parseColors(list string) ([]ColorPoint, error) {
	return parsePoints(list, func(at float64, value string) (ColorPoint, error) {
		digits, marked := strings.CutPrefix(value, "#")
		if len(digits) == 6 {
			digits = "ff" + digits
		}

		argb, err := hex.DecodeString(digits)
		if !marked || err != nil || len(argb) != 4 {
			return ColorPoint{}, fmt.Errorf("%s is not a colour; write #AARRGGBB or #RRGGBB",
				quote(value))
		}
		return ColorPoint{
			At:    at,
			Color: color.NRGBA{A: argb[0], R: argb[1], G: argb[2], B: argb[3]},
		}, nil
	})
}

func parseSizes(list string) ([]SizePoint, error) {
	return parsePoints(list, func(at float64, value string) (SizePoint, error) {
		size, err := parseNumber(value)
		return SizePoint{At: at, Size: size}, err
	})
}
