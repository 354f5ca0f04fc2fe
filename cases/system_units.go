package cases

import (
	"maps"
	"regexp"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/fmi"
)

// checkUnits warns of a wire between different units, since a number is copied as it is.
func (w *wirer) checkUnits(c Connection, from, to pin) {
	// The signals of a function have no units, so its pins are compared with each other.
	if f := w.functions[from.owner.Owner]; f != nil {
		from = w.firstPinAt(f, from, to)
	} else if f := w.functions[to.owner.Owner]; f != nil {
		to = w.firstPinAt(f, to, from)
	}

	if from.Unit != "" && to.Unit != "" && !isSameUnit(from.Unit, to.Unit) {
		w.problems.Warnf(c.Pos, "unit-mismatch",
			"%v is in %s, and %v in %s; nothing converts between them, "+
				"so add a LinearTransformation", from, from.Unit, to, to.Unit)
	}
}

// firstPinAt returns the first pin with a unit that was joined to the same element of a
// function as other is now. For a function that may convert, it returns the signal itself.
func (w *wirer) firstPinAt(f *Function, signal, other pin) pin {
	if f.Kind == LinearTransformation && (f.Factor != 1 || f.Offset != 0) {
		return signal
	}

	place := target{component: f.Name}
	if stem, _ := fmi.CutIndex(signal.name); f.Kind == VectorSum {
		place.name = strings.TrimPrefix(signal.name, stem)
	}
	if _, isKnown := w.unitPins[place]; !isKnown && other.Unit != "" {
		w.unitPins[place] = other
	}
	if first, isKnown := w.unitPins[place]; isKnown {
		return first
	}
	return signal
}

// isSameUnit sees through the ways to write a product, such as m/s2, m/s^2 and m.s-2.
func isSameUnit(a, b string) bool {
	first, second := powersOf(a), powersOf(b)
	return a == b || first != nil && second != nil && maps.Equal(first, second)
}

var (
	unitSpelling = strings.NewReplacer(
		"**", "", "^", "", "²", "2", "³", "3", // powers
		"·", ".", "*", ".", " ", ".", // products
	)
	unitFactor = regexp.MustCompile(`^([^\d()/.+-]+)([-+]?\d+)?$`)
)

// powersOf returns the power of each symbol in a unit, or nil if it is no plain product.
func powersOf(unit string) map[string]int {
	above, below, _ := strings.Cut(unitSpelling.Replace(unit), "/")

	// Without brackets, m/s.kg could be read in two ways.
	if strings.Contains(strings.Trim(below, "."), ".") && !strings.Contains(below, "(") {
		return nil
	}

	powers := map[string]int{}
	for sign, part := range map[int]string{1: above, -1: below} {
		for factor := range strings.SplitSeq(strings.Trim(part, "()."), ".") {
			if factor == "" || factor == "1" {
				continue
			}
			pieces := unitFactor.FindStringSubmatch(factor)
			if pieces == nil {
				return nil
			}

			power, err := strconv.Atoi(pieces[2])
			if err != nil {
				power = 1
			}
			powers[pieces[1]] += sign * power
		}
	}
	return powers
}
