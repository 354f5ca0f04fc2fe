package table

import (
	"context"
	"fmt"
	"io"
	"math"
	"math/big"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
)

// An outcome is all that a read gives.
type outcome struct {
	Columns
	Problems string
}

var bitwise = cmp.Comparer(func(a, b float32) bool { return math.Float32bits(a) == math.Float32bits(b) })

func read(r io.Reader, c Config) outcome {
	c.Limits = c.Limits.WithDefaults()
	t, err := Open(context.Background(), r, c)
	var all Columns
	if err == nil {
		all, err = t.ReadAll()
	}
	if err != nil {
		return outcome{Problems: "failed: " + err.Error()}
	}
	return outcome{Columns: all, Problems: t.Problems.Sorted().Error()}
}

// checkPaths fails unless all the parsers, and all ways to split the text, agree.
func checkPaths(t kit.Failer, text string, c Config, part int64) outcome {
	t.Helper()

	// The reference is the plain parser, on a stream that cannot be split.
	plain := c
	plain.plain = true
	want := read(struct{ io.Reader }{strings.NewReader(text)}, plain)

	portable := c
	portable.portable = true
	parallel := c
	parallel.Workers = int(part%5) + 1
	parallel.partBytes = part
	for _, c := range []Config{c, portable, parallel} {
		kit.Equal(t, read(strings.NewReader(text), c), want, bitwise)
	}
	if strings.HasPrefix(want.Problems, "failed") {
		return want
	}

	// Byte ranges that cover the text give each row once.
	var joined Columns
	size := int64(len(text))
	step := max(part, size/4)
	for start := int64(0); start < size; start += step {
		c.Range = &Range{Start: start, End: start + step}
		got := read(strings.NewReader(text), c)
		joined.GIDs = append(joined.GIDs, got.GIDs...)
		for i := range got.Values {
			joined.Values[i] = append(joined.Values[i], got.Values[i]...)
		}
	}
	kit.Equal(t, joined, want.Columns, bitwise)
	return want
}

var decimals = rapid.OneOf(rapid.StringMatching(`-?[0-9]{1,8}\.[0-9]{1,8}`),
	rapid.StringMatching(`-?[0-9]{1,20}(\.[0-9]{0,30})?`),
	rapid.StringMatching(`0\.0{0,12}[0-9]{1,25}`),
	rapid.StringMatching(`[0-9]\.[0-9]{1,20}[eE][+-]?[0-4]?[0-9]`),
	rapid.Custom(func(t *rapid.T) string {
		bits := rapid.Uint32Range(0x30000000, 0x58000000).Draw(t, "bits")
		return nearMiddle(bits, rapid.IntRange(0, 60).Draw(t, "digits"))
	}))

// nearMiddle returns the middle of two neighbouring floats, to some digits.
func nearMiddle(bits uint32, digits int) string {
	middle := (float64(math.Float32frombits(bits)) + float64(math.Float32frombits(bits+1))) / 2
	return big.NewFloat(middle).Text('f', digits)
}

func checkFloat(t kit.Failer, number string) {
	t.Helper()
	want, err := strconv.ParseFloat(number, 32)
	got := checkPaths(t, "1,0.5\n2,"+number+"\n", Config{Separator: ',', Decimal: '.'}, 64)
	if err != nil {
		kit.Contains(t, got.Problems, "failed: 2:3")
	} else {
		kit.Equal(t, got.Values[0], []float32{0.5, float32(want)}, bitwise)
	}
}

func TestFloatsAreThoseOfStrconv(t *testing.T) {
	// These are rounded wrongly by way of 64 bits.
	checkFloat(t, "7.038531e-26")
	checkFloat(t, "1.00000005960464477539062500001")
	checkFloat(t, "16777217.0000000001")
	checkFloat(t, "1.00000017881393432617187499")

	kit.Check(t, func(t *rapid.T) {
		for _, number := range rapid.SliceOfN(decimals, 10, 10).Draw(t, "numbers") {
			checkFloat(t, number)
		}
	})
}

func FuzzFloats(f *testing.F) {
	f.Add(uint32(0x3f800000), uint8(24), "1.5e-7")
	f.Add(uint32(0x4b800000), uint8(0), "3.4028236e38")
	f.Fuzz(func(t *testing.T, bits uint32, digits uint8, number string) {
		// The large odd step spreads the rows over all finite floats.
		var rows strings.Builder
		var want []float32
		for i := range uint32(64) {
			near := nearMiddle((bits+i*0x9e3779b9)%0x7f000000, int(digits%64))
			fmt.Fprintf(&rows, "%d,%s\n", i, near)
			want = append(want, float32(kit.Must(strconv.ParseFloat(near, 32))(t)))
		}
		got := checkPaths(t, rows.String(), Config{Columns: []string{"gid", "time"}}, 1000)
		kit.Equal(t, got.Values[0], want, bitwise)

		_, err := strconv.ParseFloat(number, 64)
		isDecimal := err == nil && strings.Trim(number, "0123456789.eE+-") == ""
		if isDecimal {
			checkFloat(t, number)
		}
	})
}

func TestPathsAgree(t *testing.T) {
	kit.Check(t, func(t *rapid.T) {
		separator := rapid.SampledFrom([]string{",", ", ", ";", "\t", " ", "  "}).Draw(t, "separator")
		ends := rapid.SampledFrom([]string{"\n", "\r\n", "\r", separator + "\n", "\n\n", "\n# note\n"})
		usualEnd := ends.Draw(t, "end")
		columns := rapid.IntRange(2, 4).Draw(t, "columns")

		var rows strings.Builder
		for range rapid.IntRange(1, 60).Draw(t, "rows") {
			fmt.Fprint(&rows, rapid.Uint32().Draw(t, "gid"))
			for range columns - 1 {
				rows.WriteString(separator + decimals.Draw(t, "value"))
			}

			// Draws favour the ends of a range, so the oddities are in its middle.
			switch rapid.IntRange(0, 40).Draw(t, "oddity") {
			case 20:
				rows.WriteString("x" + usualEnd)
			case 21:
				rows.WriteString(ends.Draw(t, "other end"))
			default:
				rows.WriteString(usualEnd)
			}
		}

		c := Config{Network: columns > 2, SkipBadRows: rapid.Bool().Draw(t, "skip")}
		text := rows.String()[:rows.Len()-rapid.IntRange(0, 1).Draw(t, "cut")]
		checkPaths(t, text, c, rapid.Int64Range(1, 300).Draw(t, "part"))
	})
}

func FuzzPathsAgree(f *testing.F) {
	for _, text := range []string{
		"1,0.5\n22,10.25\r\n333, -7\n",
		"sep=;\n\"gid\";time\n1;0,5\n2;1,234\n",
		"/scatter\n0.5\t1\t\n",
		"timestamps population node_ids\n1.5 v1 3\n2.5 v1 4\n",
		"# x,y,z\n1.5,-2,3e2\n4,5,6\r7,8,9",
		"\"neuron\" \"time\"\n\"1\" 4 0.5\n\"2\" 9 1.5\n",
		"id,time,cluster,note\n0,1.5,7\n1,2.5,9\n2,3.5,7\n",
		"0,1\n3.0,0.5\n4.0,1.5\n",
		"9 2\n14 1\n18 2\n29 1\n47 0\n65 2\n78 0\n",
		"gid spike-times\n3 1.5,2.5\n4\n",
	} {
		f.Add(text, "", uint8(7), strings.Contains(text, "x"), false)
	}
	f.Add("\n0.5 1.5\n\n2.5\n", "trains", uint8(3), false, false)
	f.Add("7,0.5,1.5\n9\n", "gid,trains", uint8(3), false, true)
	f.Add("who;when (s)\n7;0,5\n", "gid=who,time=when (s)", uint8(3), false, false)
	f.Add("a,0.5,7\n", "_,time,gid", uint8(3), false, false)

	f.Fuzz(func(t *testing.T, text, columns string, part uint8, network, skip bool) {
		c := Config{Network: network, SkipBadRows: skip, Limits: simformats.Limits{LineBytes: 200}}
		if columns != "" {
			c.Columns = strings.Split(columns, ",")
		}

		// A long text gets longer parts, so that it has at most 50.
		checkPaths(t, text, c, int64(part)+1+int64(len(text)/50))
	})
}

func TestProblemsOfLaterPartsKeepTheirLines(t *testing.T) {
	rows := strings.Repeat("1,0.5\n", 20)
	got := read(strings.NewReader(rows+"x,1\n"+rows), Config{partBytes: 16})
	kit.Contains(t, got.Problems, "failed: 21:1:")
}

func TestLargestIgnoresSignsAndKeepsNaN(t *testing.T) {
	kit.Equal(t, Largest(1, []float32{2, -3, 2}), 3)
	kit.Equal(t, Largest(4, []float32{2, -3, 2}), 4)

	largest := Largest(1, []float32{2, float32(math.NaN()), 3})
	kit.True(t, math.IsNaN(float64(largest)), "NaN")
}
