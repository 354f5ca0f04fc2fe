package cases

import (
	"cmp"
	"io"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/osp"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/xmlscan"
)

// ReadSystem reads an OspSystemStructure.xml file or its JSON5 form. Given an
// FMU or a modelDescription.xml, it returns a system of that one model. The
// components have models only if the options give an FS in which to find them.
// No code is loaded. [System.Validate] checks the wiring.
//
// A PathView model may stand for any FMU, in a program that imports package cosim.
func ReadSystem(r io.Reader, opts *Options) (*System, error) {
	return fromReader(r, opts, readSystem)
}

// ReadSystemFile reads the named system as [ReadSystem] does, with the FMUs
// that it refers to. One that is missing is a warning in its Diagnostics.
func ReadSystemFile(name string, opts *Options) (*System, error) {
	return fromFile(name, opts, readSystem)
}

func readSystem(l loader, r io.Reader) (*System, error) {
	in := newDocument(l)
	structure, model, err := in.readStructureOrModel(r)
	if err != nil {
		return nil, err
	}

	var system *System
	if model != nil {
		// A lone FMU is a system of one component, named after its model.
		lone := Component{Name: model.Name, Model: model, File: l.Name, Pos: diag.Start(l.Name)}
		system = &System{Components: []Component{lone}}
	} else {
		system = systemOf(structure)
		system.Commented = in.commented
		in.problems.About(recheckedSubject, func() { system.checkNames(in.problems) })
		in.loadModels(system)
	}

	system.File = l.Name
	system.Diagnostics = in.problems.Sorted()
	return system, nil
}

// readStructureOrModel returns whichever of the two r holds.
func (d *document) readStructureOrModel(r io.Reader) (*osp.Structure, *Model, error) {
	if archive, size := openArchive(r); archive != nil {
		model, err := d.readFMU(archive, size)
		return nil, model, err
	}
	raw, err := source.ReadAll(r, d.Name, d.Limits.DocumentBytes, "DocumentBytes")
	if err != nil {
		return nil, nil, err
	}
	if strings.HasPrefix(raw, fmi.ZipMagic) {
		model, err := d.readFMU(strings.NewReader(raw), int64(len(raw)))
		return nil, model, err
	}

	doc, err := xmlscan.Decode(raw, d.Name, d.problems)
	if err != nil {
		return nil, nil, err
	}
	if strings.HasPrefix(strings.TrimSpace(doc.Text), "<") {
		return d.readXML(doc)
	}

	return d.readJSON5(doc, raw)
}

// readJSON5 reads a system structure or a PathView model. Raw is the document before decoding.
func (d *document) readJSON5(doc source.Document, raw string) (*osp.Structure, *Model, error) {
	// What is wrong with a system structure counts only if the file is one.
	asStructure := diag.NewList(d.Limits.Diagnostics)
	reader := osp.JSON5Reader{File: d.Name, Problems: asStructure}

	var members []simformats.Member
	err := d.parse(doc, func(v *json5.Value) {
		// The first few names are enough to tell what another kind of file is.
		if len(members) < 100 {
			members = append(members, simformats.Member{Name: v.Key})
		}
		reader.Member(v)
	})
	if err != nil {
		return nil, nil, err
	}

	if mismatch := reader.Finish(); mismatch != nil {
		model, err := d.readDrawn(raw, members, mismatch)
		return nil, model, err
	}
	d.problems.Merge(asStructure)
	return &reader.Structure, nil, nil
}

// openArchive returns a zip file for random access, so that an FMU's binaries
// need not be read.
func openArchive(r io.Reader) (io.ReaderAt, int64) {
	f, ok := r.(io.ReaderAt)
	size, regular := source.FileSize(r)
	if !ok || !regular {
		return nil, 0
	}

	magic := make([]byte, len(fmi.ZipMagic))
	if _, err := f.ReadAt(magic, 0); err != nil || string(magic) != fmi.ZipMagic {
		return nil, 0
	}
	return f, size
}

func (d *document) readFMU(archive io.ReaderAt, size int64) (*Model, error) {
	description, err := fmi.ReadArchive(archive, size, d.Name, d.Limits, d.problems)
	if err != nil {
		return nil, err
	}
	return modelOf(description), nil
}

func (d *document) readXML(doc source.Document) (*osp.Structure, *Model, error) {
	structure := osp.XMLReader{Problems: d.problems}
	description := fmi.Reader{Problems: d.problems}

	// The root element chooses the reader.
	visit := description.Visit
	root, err := xmlscan.Walk(doc, d.Limits.Depth, func(e *xmlscan.Element, closing bool) {
		if e.Parent == nil && e.Name == osp.Root {
			visit = structure.Visit
		}
		visit(e, closing)
	})
	if err != nil {
		return nil, nil, err
	}
	if root.Name == osp.Root {
		d.commented = strings.Contains(doc.Text, "<!--")
		return &structure.Structure, nil, nil
	}

	described, err := description.Finish(root)
	if err != nil {
		return nil, nil, err
	}
	return nil, modelOf(described), nil
}

func systemOf(s *osp.Structure) *System {
	system := &System{
		StartTime: s.StartTime,
		EndTime:   s.EndTime,
		StepSize:  s.BaseStepSize,
		Algorithm: Algorithm(s.Algorithm),
		ECCO:      (*ECCOSettings)(s.Ecco),
	}

	for _, c := range s.Simulators {
		system.Components = append(system.Components,
			Component{Name: c.Name, Source: c.Source, StepSize: c.StepSize, Pos: c.Pos})
	}
	for _, v := range s.InitialValues {
		system.InitialValues = append(system.InitialValues, InitialValue{
			Component: v.Simulator,
			Variable:  v.Variable,
			Value:     initialValueOf(v),
			Pos:       v.Pos,
		})
	}
	for _, f := range s.Functions {
		system.Functions = append(system.Functions, Function{
			Name:      f.Name,
			Kind:      FunctionKind(f.Kind),
			Factor:    f.Factor,
			Offset:    f.Offset,
			Inputs:    f.Inputs,
			Dimension: f.Dimension,
			Pos:       f.Pos,
		})
	}
	for _, c := range s.Connections {
		system.Connections = append(system.Connections, Connection{
			Kind:      ConnectionKind(c.Kind),
			A:         Endpoint(c.A),
			B:         Endpoint(c.B),
			PowerBond: c.PowerBond,
			Pos:       c.Pos,
		})
	}
	return system
}

// initialValueOf returns nil for a malformed value, which Validate reports.
func initialValueOf(v osp.InitialValue) Value {
	if v.Type == "" {
		return nil
	}
	return convert(String(v.Text), Type(v.Type))
}

// loadModels reads the description of each component, once for each file.
func (d *document) loadModels(system *System) {
	models := map[string]*Model{}
	var missing []string
	var firstMissing simformats.Position

	for i := range system.Components {
		c := &system.Components[i]

		// checkNames reports such a component.
		if c.Name == "" || c.Source == "" {
			continue
		}

		c.File = d.find(d.Name, c.Source)
		if c.File == "" {
			if missing == nil {
				firstMissing = c.Pos
			}
			missing = append(missing, c.Source)
			continue
		}

		if _, tried := models[c.File]; !tried {
			d.problems.About(modelSubject+c.File, func() { models[c.File] = d.loadModel(c) })
		}
		c.Model = models[c.File]
	}

	// One warning names them all, since a study is often read without any of its FMUs.
	if missing != nil {
		d.problems.Warnf(firstMissing, "missing-fmu",
			"these FMUs were not found, so their variables are unknown: %s",
			strings.Join(missing, ", "))
	}
}

// loadModel returns nil after an error.
func (d *document) loadModel(c *Component) *Model {
	model, err := d.readModelFile(c.File)
	if err != nil {
		reportUnreadable(d.problems, c.Pos, c.Source, err)
		return nil
	}

	// A broken file of groups matters only to the connections that use them.
	model.Groups, err = d.readGroups(model.Name, c.File)
	if err != nil {
		d.problems.Warnf(c.Pos, "unreadable", "the groups of %q cannot be read: %v", c.Name, err)
	}
	return model
}

func (d *document) readModelFile(file string) (*Model, error) {
	f, err := d.tree.Open(file)
	if err != nil {
		return nil, err
	}
	defer f.Close()

	inner := document{loader: d.loader, problems: d.problems}
	inner.Name = file
	_, model, err := inner.readStructureOrModel(f)
	if model == nil && err == nil {
		return nil, diag.Errorf(diag.Start(file), "wrong-kind",
			"this is a system structure, not an FMU")
	}
	return model, err
}

func (d *document) readGroups(modelName, fmuFile string) ([]Group, error) {
	name := osp.GroupsFile(modelName)
	file := cmp.Or(d.find(fmuFile, name), d.find(d.Name, name))
	if file == "" {
		return nil, nil
	}

	f, err := d.tree.Open(file)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	raw, err := source.ReadAll(f, file, d.Limits.DocumentBytes, "DocumentBytes")
	if err != nil {
		return nil, err
	}
	doc, err := xmlscan.Decode(raw, file, d.problems)
	if err != nil {
		return nil, err
	}

	groups, err := osp.ReadGroups(doc, d.Limits.Depth)
	return groupsOf(groups), err
}
