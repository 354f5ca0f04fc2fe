//go:build !purego

package table

import (
	"math"
	"unsafe"

	"golang.org/x/sys/cpu"
)

var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasBMI1

// A vectorJob is what parseVectors reads and updates.
type vectorJob struct {
	text        *byte
	used, end   int
	row, limit  int
	columns     [4]vectorColumn
	columnCount int
	separators  [2]byte // either will do
	mark        byte
}

type vectorColumn struct {
	out   unsafe.Pointer // to the column's first uint32 or float32
	isGID bool
}

// vectorTables are indexed by a number of bytes.
type vectorTables struct {
	alignRight [16][16]byte // shuffles that many digits to the end
	dropMark   [16][16]byte // shuffles the byte after that many out
	keep       [65][16]byte // masks all after that many
	scale      [16]float64  // of 16 digits with that many before the mark
}

var tables = func() (t vectorTables) {
	const zero = 0x80 // in a shuffle
	for n := range t.keep {
		for i := range min(n, 16) {
			t.keep[n][i] = 0xff
		}
	}
	for n := range 16 {
		t.scale[n] = math.Pow10(n - 16)
		for i := range 16 {
			t.alignRight[n][i], t.dropMark[n][i] = zero, zero
			if i >= 16-n {
				t.alignRight[n][i] = byte(i - 16 + n)
			}
			if i < n {
				t.dropMark[n][i] = byte(i)
			} else if i < 15 {
				t.dropMark[n][i] = byte(i + 1)
			}
		}
	}
	return t
}()

//go:noescape
func parseVectors(job *vectorJob, tables *vectorTables)

// vectorRows reads rows of up to 64 bytes that hold only plain decimals, until
// one is different.
func (p *parser) vectorRows(text []byte, out Columns, row int) (used, next int) {
	job := vectorJob{
		text: &text[:len(text)+padding][0], end: len(text), row: row, limit: len(out.GIDs),
		columnCount: len(p.roles), separators: [2]byte{p.separator, p.separator}, mark: p.mark,
	}
	if p.separator == ' ' {
		job.separators[1] = '\t'
	}
	for i, r := range p.roles {
		if r > gidRole || i == len(job.columns) {
			return 0, row
		} else if r == gidRole {
			job.columns[i] = vectorColumn{unsafe.Pointer(&out.GIDs[0]), true}
		} else {
			job.columns[i] = vectorColumn{unsafe.Pointer(&out.Values[r][:job.limit][0]), false}
		}
	}
	parseVectors(&job, &tables)
	return job.used, job.row
}
