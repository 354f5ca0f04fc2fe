package cases

import (
	"archive/zip"
	"io"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/xmlscan"
)

// ReadSystem reads an OspSystemStructure.xml file or its JSON5 form. Given an
// FMU or a modelDescription.xml, it returns a system of that one model. The
// components have models only if the options give an FS in which to find them.
//
// Connections and initial values are the simulator's business, and are not read.
func ReadSystem(r io.Reader, opts *Options) (*System, error) { return fromReader(r, opts, readSystem) }

// ReadSystemFile reads the named system as [ReadSystem] does, with the FMUs
// that it refers to. One that is missing is a warning in its Diagnostics.
func ReadSystemFile(name string, opts *Options) (*System, error) {
	return fromFile(name, opts, readSystem)
}

const (
	zipMagic        = "PK\x03\x04"
	descriptionFile = "modelDescription.xml"
)

type systemReader struct {
	*document
	*System
}

func readSystem(l loader, r io.Reader) (*System, error) {
	in := systemReader{newDocument(l), &System{}}
	model, err := in.readAny(r)
	if err != nil {
		return nil, err
	}
	if model != nil {
		in.Components = []Component{{Name: model.Name, Model: model, Pos: diag.Start(l.Name)}}
	}
	in.loadModels()
	in.Diagnostics = in.problems.Sorted()
	return in.System, nil
}

// readAny fills in the system, or else returns the one model that r describes.
func (in systemReader) readAny(r io.Reader) (*Model, error) {
	if archive, size := openArchive(r); archive != nil {
		return in.readFMU(archive, size, in.Name)
	}
	raw, err := source.ReadAll(r, in.Name, in.Limits.DocumentBytes, "DocumentBytes")
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(raw, zipMagic) {
		return in.readFMU(strings.NewReader(raw), int64(len(raw)), in.Name)
	}
	doc, err := xmlscan.Decode(raw, in.Name, in.problems)
	if err != nil {
		return nil, err
	}
	if !strings.HasPrefix(strings.TrimSpace(doc.Text), "<") {
		return nil, in.readJSON5(doc)
	}
	description := descriptionReader{problems: in.problems}
	root, err := xmlscan.Walk(doc, in.Limits.Depth, func(e *xmlscan.Element, closing bool) {
		in.visit(e, closing)
		description.visit(e, closing)
	})
	if err != nil || root.Name == "OspSystemStructure" {
		return nil, err
	}
	return description.finish(root)
}

// openArchive returns a zip file for random access, so that an FMU's binaries
// need not be read.
func openArchive(r io.Reader) (io.ReaderAt, int64) {
	f, ok := r.(io.ReaderAt)
	size, regular := source.FileSize(r)
	if !ok || !regular {
		return nil, 0
	}
	magic := make([]byte, len(zipMagic))
	if _, err := f.ReadAt(magic, 0); err != nil || string(magic) != zipMagic {
		return nil, 0
	}
	return f, size
}

func (in systemReader) visit(e *xmlscan.Element, closing bool) {
	number := func() float64 {
		f, ok := parseFinite(e.Text)
		if !ok {
			in.problems.Errorf(e.Pos, "wrong-type", "%s must be a finite number, not %q", e.Name, e.Text)
			return 0
		}
		return f
	}
	switch {
	case !closing:
	case e.Name == "StartTime" && e.In("OspSystemStructure"):
		in.StartTime = number()
	case e.Name == "BaseStepSize" && e.In("OspSystemStructure"):
		in.StepSize = number()
	case e.Name == "Simulator" && e.In("Simulators"):
		in.Components = append(in.Components, Component{Name: e.Attr("name"), Source: e.Attr("source"), Pos: e.Pos})
	}
}

func (in systemReader) readJSON5(doc source.Document) error {
	var others []simformats.Member
	found := false
	var member func(v *json5.Value)
	member = func(v *json5.Value) {
		switch v.Key {
		case "header":
			for i := range v.Kids {
				if v.Kids[i].Key != "header" {
					member(&v.Kids[i])
				}
			}
		case "StartTime":
			in.StartTime = in.number(v)
		case "BaseStepSize":
			in.StepSize = in.number(v)
		case "Simulators":
			found = in.is(v, jsonio.Object)
			for i := range v.Kids {
				c := Component{Name: v.Kids[i].Key, Pos: in.at(v.Kids[i].KeyAt)}
				if fmu := v.Kids[i].Member("source"); fmu != nil {
					c.Source = in.text(fmu)
				}
				in.Components = append(in.Components, c)
			}
		default:
			others = append(others, simformats.Member{Name: v.Key})
		}
	}
	if err := in.parse(doc, member); err != nil || found {
		return err
	}
	return source.Mismatch(diag.Start(in.Name), "a system structure", "Simulators", others)
}

func (in systemReader) loadModels() {
	models := map[string]*Model{}
	names := map[string]bool{}
	var missing []string
	var firstMissing simformats.Position
	for i := range in.Components {
		c := &in.Components[i]
		if names[c.Name] {
			in.problems.Errorf(c.Pos, "duplicate-name", "two components are named %q", c.Name)
		}
		if names[c.Name] = true; c.Model != nil {
			continue
		}
		if c.Name == "" || c.Source == "" {
			in.problems.Errorf(c.Pos, "missing-member", "a Simulator must have a name and a source")
			continue
		}
		file := ""
		if in.tree != nil {
			file = in.tree.Find(in.Name, c.Source)
		}
		if file == "" {
			if missing = append(missing, c.Source); len(missing) == 1 {
				firstMissing = c.Pos
			}
			continue
		}
		if _, tried := models[file]; !tried {
			var err error
			if models[file], err = in.loadModel(file); err != nil {
				in.problems.AddError(c.Pos, "unreadable", err)
			}
		}
		c.Model = models[file]
	}
	if missing != nil {
		in.problems.Warnf(firstMissing, "missing-fmu", "these FMUs were not found, so their variables are unknown: %s", strings.Join(missing, ", "))
	}
}

func (in systemReader) loadModel(file string) (*Model, error) {
	f, err := in.tree.Open(file)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	fmu := systemReader{&document{loader: in.loader, problems: in.problems}, &System{}}
	fmu.Name = file
	model, err := fmu.readAny(f)
	if model == nil && err == nil {
		err = diag.Errorf(diag.Start(file), "wrong-kind", "this is a system structure, not an FMU")
	}
	return model, err
}

func (in systemReader) readFMU(archive io.ReaderAt, size int64, file string) (*Model, error) {
	unreadable := func(err error) error {
		return diag.Errorf(diag.Start(file), "unreadable", "the FMU cannot be unzipped; is it truncated? (%v)", err)
	}
	z, err := zip.NewReader(archive, size)
	if err != nil {
		return nil, unreadable(err)
	}
	for _, entry := range z.File {
		if !strings.EqualFold(strings.TrimPrefix(entry.Name, "./"), descriptionFile) {
			continue
		}
		name, limit := file+"/"+descriptionFile, in.Limits.ModelDescriptionBytes
		if entry.UncompressedSize64 > uint64(limit) { // package zip holds an entry to this size
			return nil, source.TooLarge(name, limit, "ModelDescriptionBytes")
		}
		r, err := entry.Open()
		if err != nil {
			return nil, unreadable(err)
		}
		defer r.Close()
		raw, err := source.ReadAll(r, name, limit, "ModelDescriptionBytes")
		if err != nil {
			return nil, unreadable(err)
		}
		return readDescription(raw, name, in.Limits.Depth, in.problems)
	}
	for _, entry := range z.File {
		if strings.HasPrefix(entry.Name, "xl/") || entry.Name == "content.xml" {
			return nil, diag.Errorf(diag.Start(file), "wrong-kind", "the file is a spreadsheet, not an FMU")
		}
	}
	return nil, diag.Errorf(diag.Start(file), "wrong-kind", "the file is a zip archive without %s, so it is not an FMU", descriptionFile)
}
