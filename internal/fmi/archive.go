package fmi

import (
	"archive/zip"
	"io"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/xmlscan"
)

// ZipMagic starts a zip archive, and so an FMU.
const ZipMagic = "PK\x03\x04"

const descriptionFile = "modelDescription.xml"

// ReadArchive reads the description in an FMU, and none of its other files.
func ReadArchive(
	r io.ReaderAt, size int64, file string, limits simformats.Limits, problems *diag.List,
) (*Description, error) {
	archive, err := zip.NewReader(r, size)
	if err != nil {
		return nil, Unreadable(file, err)
	}
	entry, err := findDescription(archive, file)
	if err != nil {
		return nil, err
	}

	// Package zip holds an entry to the size that it declares.
	name := file + "/" + descriptionFile
	limit := limits.ModelDescriptionBytes
	if entry.UncompressedSize64 > uint64(limit) {
		return nil, source.TooLarge(name, limit, "ModelDescriptionBytes")
	}
	content, err := entry.Open()
	if err != nil {
		return nil, Unreadable(file, err)
	}
	defer content.Close()
	raw, err := source.ReadAll(content, name, limit, "ModelDescriptionBytes")
	if err != nil {
		return nil, Unreadable(file, err)
	}

	doc, err := xmlscan.Decode(raw, name, problems)
	if err != nil {
		return nil, err
	}
	reader := Reader{Problems: problems}
	root, err := xmlscan.Walk(doc, limits.Depth, reader.Visit)
	if err != nil {
		return nil, err
	}
	description, err := reader.Finish(root)
	if err != nil {
		return nil, err
	}
	for _, entry := range archive.File {
		description.noteCode(entry.Name)
	}
	return description, nil
}

// noteCode notes an entry of the archive, if it is a binary or a source file.
func (d *Description) noteCode(entry string) {
	name := strings.TrimPrefix(strings.ReplaceAll(entry, `\`, "/"), "./")
	if strings.HasSuffix(name, "/") {
		return
	}

	top, rest, _ := strings.Cut(name, "/")
	switch top {
	case "sources":
		d.HasCode = true
		d.HasSources = true
	case "binaries":
		d.HasCode = true
		if platform, _, _ := strings.Cut(rest, "/"); !slices.Contains(d.Platforms, platform) {
			d.Platforms = append(d.Platforms, platform)
		}
	}
}

func refuseSSP(pos simformats.Position) error {
	return diag.Errorf(pos, "wrong-kind", "the file is a system in the SSP format, which is "+
		"not supported; describe the system in an OspSystemStructure.xml")
}

// Unreadable returns the error for an FMU that package zip cannot read.
func Unreadable(file string, err error) error {
	return diag.Errorf(diag.Start(file), "unreadable",
		"the FMU cannot be unzipped; is it truncated? (%v)", err)
}

func findDescription(archive *zip.Reader, file string) (*zip.File, error) {
	isSpreadsheet, isSSP := false, false
	for _, entry := range archive.File {
		if strings.EqualFold(strings.TrimPrefix(entry.Name, "./"), descriptionFile) {
			return entry, nil
		}
		if strings.HasPrefix(entry.Name, "xl/") || entry.Name == "content.xml" {
			isSpreadsheet = true
		}
		if strings.HasSuffix(strings.ToLower(entry.Name), ".ssd") {
			isSSP = true
		}
	}

	if isSSP {
		return nil, refuseSSP(diag.Start(file))
	}
	if isSpreadsheet {
		return nil, diag.Errorf(diag.Start(file), "wrong-kind",
			"the file is a spreadsheet, not an FMU")
	}
	return nil, diag.Errorf(diag.Start(file), "wrong-kind",
		"the file is a zip archive without %s, so it is not an FMU", descriptionFile)
}
