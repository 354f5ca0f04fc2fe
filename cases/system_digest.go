package cases

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path"
	"slices"
	"strings"
)

// digest returns a short text that changes with whatever in the system's file can change
// a run. The file's form, order and comments do not count, nor the folders of the FMUs.
// A part for each model that has been read follows, behind a plus sign.
func (s *System) digest() string {
	var lines []string
	add := func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }

	add("algorithm %s %v", cmp.Or(s.Algorithm, FixedStep), s.StepSize)
	if s.ECCO != nil {
		var settings []float64
		for _, n := range s.ECCO.numbers() {
			settings = append(settings, *n.Value)
		}
		add("ecco %v", settings)
	}
	for _, c := range s.Components {
		file := path.Base(strings.ReplaceAll(cmp.Or(c.Source, c.File), `\`, "/"))
		add("component %q %q %v", c.Name, file, c.StepSize)
	}
	for _, v := range s.InitialValues {
		// XML says that 16 is a Real, and JSON5 does not.
		value := v.Value
		if value != nil {
			value = cmp.Or(convert(value, TypeReal), value)
		}
		add("value %q %q %q", v.Component, v.Variable, fmt.Sprint(value))
	}
	for _, f := range s.Functions {
		add("function %q %s %v %v %d %d", f.Name, f.Kind, f.Factor, f.Offset, f.Inputs, f.Dimension)
	}
	for _, c := range s.Connections {
		a := fmt.Sprintf("%q %q %q", c.A.Owner, c.A.Name, c.A.Role)
		b := fmt.Sprintf("%q %q %q", c.B.Owner, c.B.Name, c.B.Role)
		add("connection %s %s %q", min(a, b), max(a, b), c.PowerBond)
	}

	slices.Sort(lines)
	return strings.Join(append([]string{digestOf(lines)}, s.modelDigests()...), "+")
}

func (s *System) modelDigests() []string {
	var digests []string
	for _, c := range s.Components {
		if c.Model == nil || c.Model.DescriptionOnly || c.Model.Digest == "" && c.Model.GUID == "" {
			continue
		}

		// Some tools give all their FMUs one GUID, so the start values count too.
		lines := []string{c.Name, cmp.Or(c.Model.Digest, c.Model.GUID)}
		for _, v := range c.Model.Variables {
			lines = append(lines, v.Name, v.Start)
		}
		digests = append(digests, digestOf(lines))
		if c.Model.Groups != nil {
			digests = append(digests, digestOf([]string{c.Name, fmt.Sprint(c.Model.Groups)}))
		}
	}
	slices.Sort(digests)
	return digests
}

// coversDigest reports whether the digest of a run has all the parts of a system's. That of
// the system lacks a model which could not be read, and so cannot be compared.
func coversDigest(ofRun, ofSystem string) bool {
	parts := strings.Split(ofRun, "+")
	for part := range strings.SplitSeq(ofSystem, "+") {
		if !slices.Contains(parts, part) {
			return false
		}
	}
	return true
}

func digestOf(lines []string) string {
	sum := sha256.Sum256([]byte(strings.Join(lines, "\n")))
	return fmt.Sprintf("%x", sum[:8])
}
