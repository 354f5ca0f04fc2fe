//go:build !purego

package table

import (
	"math"
	"strings"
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

	// The name that a population's cell must have, with a bit for each of its bytes.
	population     [16]byte
	populationBits uint32
	populationSize int
}

type vectorColumn struct {
	out  unsafe.Pointer // to the column's first uint32 or float32
	kind byte
}

// The kinds of column.
const (
	valueColumn = iota
	gidColumn
	populationColumn
)

// vectorTables are indexed by a number of bytes.
type vectorTables struct {
	alignRight [16][16]byte // shuffles that many digits to the end
	dropMark   [16][16]byte // shuffles the byte after that many out
	keep       [65][16]byte // masks all after that many
	scale      [16]float64  // of 16 digits with that many before the mark
}

var tables = func() (t vectorTables) {
	for n := range t.keep {
		for i := range min(n, 16) {
			t.keep[n][i] = 0xff
		}
	}

	// In a shuffle, a byte names the place to take from, and this one gives 0.
	const zero = 0x80
	for n := range 16 {
		t.scale[n] = math.Pow10(n - 16)
		for i := range 16 {
			t.alignRight[n][i] = zero
			if i >= 16-n {
				t.alignRight[n][i] = byte(i - 16 + n)
			}

			switch {
			case i < n:
				t.dropMark[n][i] = byte(i)
			case i < 15:
				t.dropMark[n][i] = byte(i + 1)
			default:
				t.dropMark[n][i] = zero
			}
		}
	}
	return t
}()

//go:noescape
func parseVectors(job *vectorJob, tables *vectorTables)

// vectorRows reads rows of up to 64 bytes that hold only plain decimals, and perhaps
// the name of the population, until one is different.
func (p *parser) vectorRows(text []byte, out Columns, row int) (used, next int) {
	job := vectorJob{
		text:        &text[:len(text)+padding][0],
		end:         len(text),
		row:         row,
		limit:       len(out.GIDs),
		columnCount: len(p.roles),
		separators:  [2]byte{p.separator, p.separator},
		mark:        p.mark,
	}

	// The assembly always looks for two separators. They differ only where blanks separate.
	if p.separator == ' ' {
		job.separators[1] = '\t'
	}
	if len(p.roles) > len(job.columns) {
		return 0, row
	}

	for i, r := range p.roles {
		switch {
		case r == gidRole:
			job.columns[i] = vectorColumn{out: unsafe.Pointer(&out.GIDs[0]), kind: gidColumn}
		case r.isNumber():
			job.columns[i] = vectorColumn{
				out:  unsafe.Pointer(&out.Values[r][:job.limit][0]),
				kind: valueColumn,
			}
		case r == populationRole && job.setPopulation(p.population):
			job.columns[i] = vectorColumn{kind: populationColumn}
		default:
			return 0, row
		}
	}

	parseVectors(&job, &tables)
	return job.used, job.row
}

// setPopulation reports whether the name is short, and plain enough to be matched
// byte for byte.
func (job *vectorJob) setPopulation(name string) bool {
	isUnusual := func(r rune) bool {
		isLetter := 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
		return !isLetter && r != '_' && (r < '0' || r > '9') || r == rune(job.separators[0])
	}
	if name == "" || len(name) > len(job.population) || strings.ContainsFunc(name, isUnusual) {
		return false
	}

	job.populationSize = copy(job.population[:], name)
	job.populationBits = 1<<len(name) - 1
	return true
}
