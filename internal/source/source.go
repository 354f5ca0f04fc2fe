// Package source turns the bytes of a file, as people save it, into text.
package source

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// A Document is a whole file in UTF-8, without a byte-order mark.
type Document struct {
	File string
	Text string

	warning simformats.Diagnostics // about the encoding
}

// Position returns the position of a byte. It takes time in proportion to
// offset; parsers that need many positions count lines as they go.
func (d Document) Position(offset int) simformats.Position {
	before := d.Text[:offset]
	lines := strings.Count(before, "\n") + strings.Count(before, "\r")
	lines -= strings.Count(before, "\r\n") // each was counted twice
	lastLine := before[strings.LastIndexAny(before, "\r\n")+1:]
	return simformats.Position{
		File:   d.File,
		Line:   lines + 1,
		Column: utf8.RuneCountInString(lastLine) + 1,
	}
}

// NormalizeLines turns CRLF and CR into LF, as Python and XML both do.
func NormalizeLines(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

// Read reads and decodes a document of at most limit bytes.
func Read(r io.Reader, file string, limit int, problems *diag.List) (Document, error) {
	raw, err := ReadAll(r, file, limit, "DocumentBytes")
	if err != nil {
		return Document{}, err
	}
	return Decode(raw, file, problems)
}

// Decode returns the document that raw holds, or says what else it is.
func Decode(raw, file string, problems *diag.List) (Document, error) {
	if wide := Wide(headOf(raw)); wide != nil {
		decoded, err := wide.NewDecoder().String(raw)
		if err != nil {
			return Document{}, diag.Errorf(diag.Start(file), "encoding", "%v", err)
		}
		raw = decoded
	}

	// A file that was converted twice may have two marks.
	for strings.HasPrefix(raw, BOM) {
		raw = raw[len(BOM):]
	}

	if err := Foreign(file, headOf(raw)); err != nil {
		return Document{}, err
	}
	if strings.TrimSpace(raw) == "" {
		return Document{}, Empty(file)
	}

	text, firstLegacyByte := Mend(raw)
	doc := Document{File: file, Text: text}
	if firstLegacyByte >= 0 {
		at := doc.Position(firstLegacyByte)
		warning := diag.New(simformats.Warning, at, "encoding", LegacyWarning)
		doc.warning = simformats.Diagnostics{warning}
		problems.Add(warning)
	}
	return doc, nil
}

// headOf returns as much as is needed to tell a file's encoding and kind.
func headOf(raw string) []byte { return []byte(raw[:min(len(raw), 4096)]) }

// ReadAll reads at most limit bytes, and names limitField if there are more.
func ReadAll(r io.Reader, file string, limit int, limitField string) (string, error) {
	size := sizeOf(r)
	if size > int64(limit) {
		return "", TooLarge(file, limit, limitField)
	}
	r = Progressing(r)

	// Parts are joined only at the end, so an endless stream is refused
	// having taken no more memory than the limit.
	var parts []string
	total := 0

	// With one byte to spare, a file of known size ends within the first part.
	room := int(size) + 1
	for {
		part := Buffer[byte](room)
		n, err := fill(r, part)
		if err != nil && err != io.EOF {
			return "", err
		}
		if n > limit-total {
			return "", TooLarge(file, limit, limitField)
		}

		// Nothing else has the part, so it need not be copied to be a string.
		parts = append(parts, unsafe.String(&part[0], n))
		if err == io.EOF {
			return strings.Join(parts, ""), nil
		}

		const smallestPart, largestPart = 16 << 10, 8 << 20
		total += n
		room = min(max(total, smallestPart), largestPart)
	}
}

// fill is like [io.ReadFull], but returns the reader's own error, so that the end
// of a file can be told from that of a stream that was cut.
func fill(r io.Reader, part []byte) (n int, err error) {
	for n < len(part) && err == nil {
		var more int
		more, err = r.Read(part[n:])
		n += more
	}
	return n, err
}

// TooLarge returns the error for a file that is past the limit in limitField.
func TooLarge(file string, limit int, limitField string) error {
	return diag.Errorf(diag.Start(file), "limit",
		"the file is larger than the limit of %d bytes (Limits.%s)", limit, limitField)
}

// sizeOf returns the size that r is likely to have, or 0.
func sizeOf(r io.Reader) int64 {
	if r, ok := r.(interface{ Len() int }); ok {
		return int64(max(r.Len(), 0))
	}
	size, _ := FileSize(r)
	return max(size, 0)
}

// FileSize returns the size of r if it is a regular file, and not a pipe or a device.
func FileSize(r io.Reader) (size int64, regular bool) {
	if f, ok := r.(fs.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size(), true
		}
	}
	return 0, false
}

// Progressing returns a reader that fails, instead of spinning, if r is nil or
// keeps returning nothing.
func Progressing(r io.Reader) io.Reader { return progressing{r} }

type progressing struct{ r io.Reader }

func (p progressing) Read(buf []byte) (int, error) {
	if p.r == nil {
		return 0, errors.New("the reader is nil")
	}
	for range 100 {
		if n, err := p.r.Read(buf); n > 0 || err != nil || len(buf) == 0 {
			return n, err
		}
	}
	return 0, io.ErrNoProgress
}

// Name returns the name of r for diagnostics: the given one, or else its own.
func Name(r io.Reader, given string) string {
	if f, ok := r.(*os.File); ok && f != nil && given == "" {
		return f.Name()
	}
	return given
}

// FromFile opens the named file and hands it to read.
func FromFile[T, O any](name string, opts O, read func(io.Reader, O) (*T, error)) (*T, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return read(f, opts)
}

// Section returns what is left of r, if r is like a file. It leaves r's offset alone.
func Section(r io.Reader) (rest *io.SectionReader, ok bool) {
	at, ok := r.(io.ReaderAt)
	if !ok {
		return nil, false
	}

	// An os.File has ReadAt even if it is a pipe, so only a known size shows that it works.
	size, isRegular := FileSize(r)
	if sized, hasSize := r.(interface{ Size() int64 }); hasSize {
		size = sized.Size()
	} else if !isRegular {
		return nil, false
	}

	var offset int64
	if seeker, canSeek := r.(io.Seeker); canSeek {
		var err error
		offset, err = seeker.Seek(0, io.SeekCurrent)
		if err != nil {
			return nil, false
		}
	}
	return io.NewSectionReader(at, offset, max(size-offset, 0)), true
}

// Peek returns the first n bytes of r, and a reader of all of r. That is r itself if it can seek.
func Peek(r io.Reader, n int) (head string, whole io.Reader, err error) {
	// A file may be shared, so its offset must not move even for a moment.
	if rest, isFile := Section(r); isFile {
		start, err := io.ReadAll(io.LimitReader(rest, int64(n)))
		return string(start), r, err
	}

	start, err := io.ReadAll(io.LimitReader(Progressing(r), int64(n)))
	if err != nil {
		return "", nil, err
	}
	head = string(start)

	if seeker, canSeek := r.(io.Seeker); canSeek {
		if _, err := seeker.Seek(-int64(len(head)), io.SeekCurrent); err == nil {
			return head, r, nil
		}
	}

	// A terminal would wait for more if it were asked again.
	if len(head) < n {
		return head, strings.NewReader(head), nil
	}
	return head, io.MultiReader(strings.NewReader(head), r), nil
}
