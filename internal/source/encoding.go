package source

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// BOM is the byte-order mark in UTF-8.
const BOM = "\ufeff"

// Wide returns the UTF-16 or UTF-32 encoding of the text that starts with
// head, or nil if it has neither. The decoder keeps a byte-order mark.
func Wide(head []byte) encoding.Encoding {
	little := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	big := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")):
		return little
	case bytes.HasPrefix(head, []byte("\xfe\xff")):
		return big
	}

	// Every format here is mostly ASCII, which in UTF-16 has one zero byte.
	head = head[:min(len(head), 1024)&^1]
	var lowFirst, highFirst int
	for i := 0; i < len(head); i += 2 {
		if head[i] != 0 && head[i+1] == 0 {
			lowFirst++
		} else if head[i] == 0 && head[i+1] != 0 {
			highFirst++
		}
	}
	switch third := len(head) / 6; {
	case lowFirst > third && lowFirst > 8*highFirst:
		return little
	case highFirst > third && highFirst > 8*lowFirst:
		return big
	}
	return nil
}

// Mend returns s with each byte that is not UTF-8 read as Windows-1252, and
// the offset of the first such byte, or -1.
func Mend(s string) (mended string, first int) {
	if utf8.ValidString(s) {
		return s, -1
	}
	var b strings.Builder
	b.Grow(len(s) + len(s)/8)
	first = -1
	for i, r := range s {
		if r == utf8.RuneError && !strings.HasPrefix(s[i:], "\ufffd") {
			r = charmap.Windows1252.DecodeByte(s[i])
			if first < 0 {
				first = i
			}
		}
		b.WriteRune(r)
	}
	return b.String(), first
}

// LegacyWarning is the message for text that [Mend] changed.
const LegacyWarning = "the text is not UTF-8, and was read as Windows-1252; save it as UTF-8"

// Encoder returns the function that turns text back into a file like raw, of which doc is the
// document: with the same encoding and byte-order mark. It returns nil if raw mixes encodings.
func Encoder(raw string, doc Document) func(text string) (string, error) {
	candidates := []encoding.Encoding{encoding.Nop, charmap.Windows1252}
	if wide := Wide([]byte(raw[:min(len(raw), 4096)])); wide != nil {
		candidates = []encoding.Encoding{wide}
	}

	for _, candidate := range candidates {
		body, err := candidate.NewEncoder().String(doc.Text)
		mark, fits := strings.CutSuffix(raw, body)
		if err != nil || !fits {
			continue
		}

		return func(text string) (string, error) {
			body, err := candidate.NewEncoder().String(text)
			return mark + body, err
		}
	}
	return nil
}
