package source

import (
	"bytes"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/diag"
)

// GzipMagic starts a gzip stream.
const GzipMagic = "\x1f\x8b"

const spreadsheet = "a spreadsheet; export the sheet as CSV"

var signatures = []struct{ prefix, what string }{
	{"\x89HDF", "an HDF5 file; package visimpl/circuit reads those with spikes or positions, " +
		"if they are not compressed as a whole"},
	{"\xd0\xcf\x11\xe0", "an Excel 97-2003 file, " + spreadsheet},
	{"PK\x03\x04", "a zip archive; unpack it"},
	{GzipMagic, "compressed with gzip; unpack it"},
	{"\xfd7zXZ", "compressed with xz; unpack it"},
	{"\x28\xb5\x2f\xfd", "compressed with Zstandard; unpack it"},
	{"\x93NUMPY", "a NumPy array file; write it with numpy.savetxt"},
	{"%PDF-", "a PDF document"},
	{"\x89PNG", "a PNG picture"},
	{`{\rtf`, "an RTF document; save it as plain text"},
	{"```", "a Markdown code block; remove its first and last lines"},
	{"version https://git-lfs", "a Git LFS pointer, not the data; run `git lfs pull`"},
}

// Foreign returns an error if head starts a kind of file that people get in
// place of the one that they wanted.
func Foreign(file string, head []byte) error {
	if what := foreign(head[:min(len(head), 4096)]); what != "" {
		return diag.Errorf(diag.Start(file), "wrong-kind", "the file is %s", what)
	}
	return nil
}

func foreign(head []byte) string {
	has := func(s string) bool { return bytes.Contains(head, []byte(s)) }

	// A workbook is a zip file, so it must be told apart before the signatures are tried.
	workbookParts := []string{"[Content_Types].xml", "xl/", "docProps/", "opendocument.spreadsheet"}
	if bytes.HasPrefix(head, []byte("PK")) && slices.ContainsFunc(workbookParts, has) {
		return "an Excel or OpenDocument file, " + spreadsheet
	}
	for _, s := range signatures {
		if bytes.HasPrefix(head, []byte(s.prefix)) {
			return s.what
		}
	}
	if has("\x00") {
		return "binary data, not text"
	}

	// Markup starts with one "<". Two would be a conflict marker.
	head = bytes.ToLower(bytes.TrimSpace(head))
	if bytes.HasPrefix(head, []byte("<")) && !bytes.HasPrefix(head, []byte("<<")) {
		switch {
		case has("office:spreadsheet"):
			return spreadsheet
		case has("<!doctype html") || has("<html") || has("<body"):
			return "an HTML page; download the raw file, not the page that shows it"
		}
	}
	return ""
}

// Empty returns the error for a file with nothing in it.
func Empty(file string) error {
	return diag.Errorf(diag.Start(file), "empty", "the file is empty")
}

// ConflictMessage is the message for a line of which [IsConflictMarker] holds.
const ConflictMessage = "the file holds a merge-conflict marker; resolve the conflict"

// IsConflictMarker reports whether line opens or closes a merge conflict.
func IsConflictMarker(line string) bool {
	return strings.HasPrefix(line, "<<<<<<<") || strings.HasPrefix(line, ">>>>>>>")
}

// Explain returns the error for a merge conflict if the document has one,
// since that is the cause of any syntax error. Otherwise it returns err, with any
// warning about the encoding, which may be the cause too.
func (d Document) Explain(err error) error {
	offset := 0
	for line := range strings.Lines(d.Text) {
		if IsConflictMarker(line) {
			return diag.Errorf(d.Position(offset), "merge-conflict", ConflictMessage)
		}
		offset += len(line)
	}
	if ds := diag.From(err); ds != nil && d.warning != nil {
		return slices.Concat(ds, d.warning)
	}
	return err
}
