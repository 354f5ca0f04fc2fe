package table

import (
	"fmt"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
)

// A tunedDialect is a row that some of the tuned parsers are made for.
type tunedDialect struct {
	row     string
	columns string
	parsers string // that must take it
}

var tunedDialects = map[string]tunedDialect{
	"a short row": {row: "17,2.5\n", columns: "gid time", parsers: "general vector pairs shape"},
	"a usual row": {
		row:     "123456,789.25\n",
		columns: "gid time",
		parsers: "general vector pairs shape",
	},
	"a space and CRLF": {
		row:     "1234567, 12345.678\r\n",
		columns: "gid time",
		parsers: "general pairs shape",
	},
	"more digits than a word holds": {
		row:     "17,12345.6789\n",
		columns: "gid time",
		parsers: "general vector pairs",
	},
	"the longest pair": {row: "1234567, 1234567.1234567\n", columns: "gid time", parsers: "general"},
	"a tie":            {row: "3\t8388608.5\n", columns: "gid time", parsers: ""},
	"a tab": {
		row:     "40\t0.0000001\n",
		columns: "gid time",
		parsers: "general vector pairs shape",
	},
	"a decimal comma": {
		row:     "7;1234567,1234567\r\n",
		columns: "gid time",
		parsers: "general vector pairs",
	},
	"spaces":            {row: "  7   2.5 \n", columns: "gid time", parsers: "general"},
	"a last separator":  {row: "7 , 2.5 ,\n", columns: "gid time", parsers: "general"},
	"quotes":            {row: "\"7\",\"-2.5\"\r", columns: "gid time", parsers: "general"},
	"exponents":         {row: "1.20e1,25E-11\r\n", columns: "gid time", parsers: "general"},
	"a signed exponent": {row: "12,2.5e+10\n", columns: "gid time", parsers: "general"},
	"many digits": {
		row:     "4294967295,1234567890.1234567890123\n",
		columns: "gid time",
		parsers: "general",
	},
	"many zeros": {
		row:     "1,0.00000000000000000000123456789\n",
		columns: "gid time",
		parsers: "general",
	},
	"zero":              {row: "0,0\n", columns: "gid time", parsers: "general vector"},
	"a column of text":  {row: "7,basket,2.5\n", columns: "gid type time", parsers: "general"},
	"a population":      {row: "2.5 aZ_09Az 7\n", columns: "time population gid", parsers: "general vector"},
	"an odd population": {row: "2.5,L2/3,7\n", columns: "time population gid", parsers: "general"},
	"a long population": {
		row:     "2.5,abcdefghijklmnopq,7\n",
		columns: "time population gid",
		parsers: "general",
	},
	"a network":          {row: "7,-1.5,20.25,3\n", columns: "gid x y z", parsers: "general vector"},
	"a network of types": {row: "7,-1.5,20.25,3,a\n", columns: "gid x y z type", parsers: "general"},
	"NumPy": {
		row:     "6.520000000000000000e+02,1.234567890123456789e-11\n",
		columns: "gid time",
		parsers: "general numpy",
	},
	"NumPy with the time first": {
		row:     "1.025000000000000000e+01\t4.294967295000000000e+09\r\n",
		columns: "time gid",
		parsers: "general numpy",
	},
}

func (d tunedDialect) config() Config {
	c := Config{Columns: strings.Fields(d.columns), Network: strings.Contains(d.columns, " x ")}
	c.Limits = c.Limits.WithDefaults()
	return c
}

// A tuned parser that took no row would give no wrong result, and only be slow.
func TestTunedParsersTakeTheirRows(t *testing.T) {
	const rows = 5
	for name, d := range tunedDialects {
		t.Run(name, func(t *testing.T) {
			text := strings.Repeat(d.row, rows)
			want := checkPaths(t, text, d.config(), 50).Columns
			kit.Equal(t, len(want.GIDs), rows)

			table := kit.Must(Open(t.Context(), strings.NewReader(text), d.config()))(t)
			kit.Equal(t, new(table.newParser()).isTunable(), true)

			for parserName := range strings.FieldsSeq(d.parsers) {
				if parserName == "vector" && !hasVectors {
					continue
				}
				out := table.newColumns(rows + 1)
				padded := append([]byte(text), make([]byte, padding)...)[:len(text)]

				used, next := parseWith(parserName, new(table.newParser()), padded, out)
				if used != len(text) || next != rows {
					t.Fatalf("%s took %d bytes and %d rows, want %d and %d",
						parserName, used, next, len(text), rows)
				}
				kit.Equal(t, out.slice(0, rows), want, bitwise)
				checkStops(t, parserName, table, d.row)
			}
		})
	}
}

// checkStops fails unless a parser stops when out is full, and at the end of its text.
// The padding beyond that end has further rows, as a buffer that is used again may.
func checkStops(t *testing.T, name string, table *Table, row string) {
	t.Helper()
	text := []byte(strings.Repeat(row, 4+padding))

	used, next := parseWith(name, new(table.newParser()), text[:4*len(row)], table.newColumns(3))
	kit.Equal(t, [2]int{used, next}, [2]int{3 * len(row), 3})

	used, next = parseWith(name, new(table.newParser()), text[:3*len(row)], table.newColumns(8))
	kit.Equal(t, [2]int{used, next}, [2]int{3 * len(row), 3})

}

func TestTheParserOfPairsTakesNoOtherLayout(t *testing.T) {
	for columns, first := range map[string]string{"time gid": "2.5,17\n", "gid time type": "17,2.5,a\n"} {
		t.Run(columns, func(t *testing.T) {
			c := tunedDialect{columns: columns}.config()
			kit.Contains(t, checkPaths(t, first+"17,2.5\n", c, 50).Problems, "failed: 2:")
		})
	}
}

// parseWith goes by way of specialRows where it can, to check that one's choice too.
func parseWith(name string, p *parser, text []byte, out Columns) (used, next int) {
	switch name {
	case "general":
		return p.generalRows(text, out, 0, len(out.GIDs))
	case "shape":
		return shapeOf(text).rows(text, out.GIDs, out.Values[0])
	}
	p.portable = name != "vector"
	return p.specialRows(text, out, 0)
}

func shapeOf(text []byte) *pairShape {
	const digits = "0123456789"
	row, _, _ := strings.Cut(string(text), "\n")
	model := strings.TrimLeft(row, digits) + "\n"
	return &pairShape{
		model:   []byte(model),
		timeAt:  uint(strings.IndexAny(model, digits)),
		markAt:  uint(strings.Index(model, ".")),
		timeEnd: uint(strings.LastIndexAny(model, digits) + 1),
	}
}

// Each byte of a row is damaged in turn, among rows that a tuned parser is busy with.
func TestTunedParsersAgreeOnDamagedRows(t *testing.T) {
	replacements := []string{
		"", "9", "0", "999999999", ":", "/", " ", "\t", ".", ",", "-", "e", "\"", "#", "é",
		"\r", "\n",
	}
	for name, d := range tunedDialects {
		t.Run(name, func(t *testing.T) {
			c := d.config()
			c.SkipBadRows = true
			table := kit.Must(Open(t.Context(), strings.NewReader(strings.Repeat(d.row, 3)), c))(t)

			for i := range len(d.row) {
				for _, replacement := range replacements {
					text := d.row + d.row + d.row[:i] + replacement + d.row[i+1:] + d.row
					want := parseAll(*table, text, func(c *Config) { c.plain = true })
					kit.Equal(t, parseAll(*table, text, func(*Config) {}), want)
					kit.Equal(t, parseAll(*table, text, func(c *Config) { c.portable = true }), want)
				}
			}
		})
	}
}

// parseAll describes what a table with a settled layout makes of other rows.
func parseAll(table Table, text string, configure func(*Config)) string {
	configure(&table.Config)
	p := table.newParser()
	out := table.newColumns(8)
	padded := append([]byte(text), make([]byte, padding)...)[:len(text)]

	_, rows, err := p.parse(padded, out)
	return fmt.Sprintf("%q: %v, %d lines, %v, %v", text, out.slice(0, rows), p.line, p.skipped, err)
}
