package blocks

import (
	"fmt"

	"github.com/simformats/simformats/internal/ir"
)

func recorderBlocks() map[string]definition {
	const ofScope = "sampling_period=None; t_wait=0.0; labels=None"
	spectrum := definition{"freq=[]; t_wait=0.0; alpha=0.0; labels=None", spectrum}

	// max_samples bounds only what PathSim's window shows.
	return map[string]definition{
		"Scope": {ofScope, scope}, "RealtimeScope": {ofScope + "; max_samples=None", scope},
		"Spectrum": spectrum, "RealtimeSpectrum": spectrum,
	}
}

// labels has "port 2" where the parameter has none, as PathSim's plots do.
func (b *block) labels() []string {
	labels := make([]string, len(b.inputs))
	for i := range labels {
		labels[i] = fmt.Sprint("port ", i)
	}
	if b.isNone("labels") {
		return labels
	}

	for i, label := range b.itemsOf(b.value("labels")) {
		if i < len(labels) {
			labels[i] = b.Text(label)
		}
	}
	return labels
}

func scope(b *block) {
	s := &ir.Scope{
		Owner:  b.owner,
		Name:   b.Name,
		Labels: b.labels(),
		Wait:   b.publish("t_wait", b.number("t_wait")),
	}
	for _, input := range b.inputs {
		s.Values = append(s.Values, b.Observe("port", input))
	}
	if !b.isNone("sampling_period") {
		s.Clock = b.every(b.number("sampling_period"), b.number("t_wait"))
	}
	b.Scopes = append(b.Scopes, s)
}

func spectrum(b *block) {
	wait := b.number("t_wait")
	s := &ir.Spectrum{
		Owner:  b.owner,
		Name:   b.Name,
		Labels: b.labels(),
		Wait:   b.publish("t_wait", wait),
		Alpha:  b.publish("alpha", b.number("alpha")),
	}

	highest := b.Const(0)
	for _, frequency := range b.Flatten(b.value("freq")) {
		s.Frequencies = append(s.Frequencies, b.publish("frequency", frequency))
		highest = b.Binary(ir.Max, highest, b.Unary(ir.Abs, frequency))
	}

	// The comparison makes a step end where the recording begins.
	for _, input := range b.inputs {
		s.Values = append(s.Values, b.Select(b.LessEq(wait, b.Time), input, b.Const(0)))
	}
	b.Spectra = append(b.Spectra, s)
	if !b.Settings.Adaptive {
		return
	}

	// The integrals are no states, as there are so many. These few are, so that a solver
	// chooses steps that are short enough for all of them.
	var slopes []*ir.Node
	for _, value := range s.Values {
		angle := b.Mul(b.turns(highest), b.Time)
		slopes = append(slopes, value, b.Mul(value, b.Unary(ir.Sin, angle)),
			b.Mul(value, b.Unary(ir.Cos, angle)))
	}
	b.state(b.zeros(len(slopes))...)
	b.derive(slopes...)
}
