package osp

import (
	"bytes"
	"encoding/xml"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
)

// WriteXML writes the structure as an OspSystemStructure.xml.
func (s *Structure) WriteXML(w io.Writer) error {
	var out xmlWriter
	out.buf.WriteString(xml.Header)
	out.open(Root, "xmlns", namespace, "version", formatVersion)

	for _, n := range s.times() {
		if *n.Value != 0 || n.Name == "StartTime" {
			out.text(n.Name, textio.FormatFloat(*n.Value))
		}
	}
	out.text("Algorithm", s.Algorithm)

	out.simulators(s)
	out.functions(s.Functions)
	out.connections(s.Connections)
	if s.Ecco != nil {
		out.open("EccoConfiguration")
		for _, n := range s.Ecco.Numbers() {
			out.text(n.Name, textio.FormatFloat(*n.Value))
		}
		out.close()
	}
	out.close()

	if out.err != nil {
		return out.err
	}
	return textio.Write(w, out.buf.Bytes())
}

// valuesBySimulator returns the initial values of each simulator.
func (s *Structure) valuesBySimulator() map[string][]InitialValue {
	values := map[string][]InitialValue{}
	for _, v := range s.InitialValues {
		values[v.Simulator] = append(values[v.Simulator], v)
	}
	return values
}

func (w *xmlWriter) simulators(s *Structure) {
	values := s.valuesBySimulator()
	w.open("Simulators")
	for _, simulator := range s.Simulators {
		attrs := []string{"name", simulator.Name, "source", simulator.Source}
		if simulator.StepSize != 0 {
			attrs = append(attrs, "stepSize", textio.FormatFloat(simulator.StepSize))
		}
		if values[simulator.Name] == nil {
			w.empty("Simulator", attrs...)
			continue
		}

		w.open("Simulator", attrs...)
		w.open("InitialValues")
		for _, v := range values[simulator.Name] {
			// XML Schema has its own spelling of infinity.
			if v.Type == "Real" {
				v.Text = strings.Replace(v.Text, "Infinity", "INF", 1)
			}
			w.open("InitialValue", "variable", v.Variable)
			w.empty(v.Type, "value", v.Text)
			w.close()
		}
		w.close()
		w.close()
	}
	w.close()
}

// settings returns the names and values of what the function's kind takes.
func (f Function) settings() []string {
	inputs := strconv.Itoa(f.Inputs)
	switch f.Kind {
	case "Sum":
		return []string{"inputCount", inputs}
	case "VectorSum":
		return []string{"inputCount", inputs, "dimension", strconv.Itoa(f.Dimension)}
	}
	return []string{"factor", textio.FormatFloat(f.Factor), "offset", textio.FormatFloat(f.Offset)}
}

func (w *xmlWriter) functions(functions []Function) {
	if len(functions) == 0 {
		return
	}
	w.open("Functions")
	for _, f := range functions {
		w.empty(f.Kind, append([]string{"name", f.Name}, f.settings()...)...)
	}
	w.close()
}

func (w *xmlWriter) connections(connections []Connection) {
	if len(connections) == 0 {
		return
	}
	w.open("Connections")
	for _, c := range connections {
		form, _ := formOf(c.Kind)
		if c.PowerBond == "" {
			w.open(c.Kind)
		} else {
			w.open(c.Kind, "powerBond", c.PowerBond)
		}
		w.end(form.a, "simulator", c.A)
		w.end(form.b, form.ownerB, c.B)
		w.close()
	}
	w.close()
}

func (w *xmlWriter) end(element, owner string, end End) {
	attrs := []string{owner, end.Owner, "name", end.Name}
	if end.Role != "" {
		attrs = append(attrs, "causality", end.Role)
	}
	w.empty(element, attrs...)
}

// An xmlWriter builds a document with a line for each element. Attributes are
// given as a name followed by a value.
type xmlWriter struct {
	buf     bytes.Buffer
	parents []string
	err     error
}

func (w *xmlWriter) open(name string, attrs ...string) {
	w.tag(name, attrs, ">\n")
	w.parents = append(w.parents, name)
}

func (w *xmlWriter) close() {
	last := len(w.parents) - 1
	name := w.parents[last]
	w.parents = w.parents[:last]
	w.tag("/"+name, nil, ">\n")
}

func (w *xmlWriter) empty(name string, attrs ...string) { w.tag(name, attrs, "/>\n") }

func (w *xmlWriter) text(name, content string) {
	w.tag(name, nil, ">")
	w.escape(content)
	w.buf.WriteString("</" + name + ">\n")
}

func (w *xmlWriter) tag(name string, attrs []string, ending string) {
	w.buf.WriteString(strings.Repeat("  ", len(w.parents)) + "<" + name)
	for i := 0; i < len(attrs); i += 2 {
		w.buf.WriteString(" " + attrs[i] + `="`)
		w.escape(attrs[i+1])
		w.buf.WriteString(`"`)
	}
	w.buf.WriteString(ending)
}

// escape fails on what XML cannot hold, which package xml would replace in silence.
func (w *xmlWriter) escape(text string) {
	isForbidden := func(r rune) bool {
		return r < ' ' && !strings.ContainsRune("\t\n\r", r) || r == 0xfffe || r == 0xffff
	}
	if !utf8.ValidString(text) || strings.ContainsFunc(text, isForbidden) {
		w.err = diag.Errorf(simformats.Position{}, "bad-value", "XML cannot hold the text %q", text)
	}
	xml.Escape(&w.buf, []byte(text))
}
