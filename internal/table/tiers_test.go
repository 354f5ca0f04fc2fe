package table

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	kit "github.com/simformats/simformats/internal/testkit"
)

// BenchmarkTiers runs the three parsers in turns, and reports the gain of each over the next.
func BenchmarkTiers(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, d := range []struct{ name, columns, format string }{
		{"short", "gid time", "%[1]d,%.3[2]f\n"},
		{"17 digits", "gid time", "%[1]d,%.17[2]g\n"},
		{"time first", "time gid", "%.3[2]f\t%[1]d\n"},
		{"population", "time population gid", "%.3[2]f v1 %[1]d\n"},
		{"network", "gid x y z", "%[1]d,%.3[2]f,%.3[2]f,-%.3[2]f\n"},
	} {
		const rows = 50_000
		var text []byte
		for row := range rows {
			text = fmt.Appendf(text, d.format, r.IntN(1e6), float64(row)/10+r.Float64())
		}
		text = append(text, make([]byte, padding)...)[:len(text)]
		config := tunedDialect{columns: d.columns}.config()
		table := kit.Must(Open(b.Context(), strings.NewReader(string(text)), config))(b)
		out := table.newColumns(rows + 1)

		b.Run(d.name, func(b *testing.B) {
			const vector, tuned, plain = 0, 1, 2
			var seconds [3]float64
			for b.Loop() {
				for tier := range seconds {
					table.portable, table.plain = tier == tuned, tier == plain
					parser := table.newParser()
					start := time.Now()
					_, _, err := parser.parse(text, out)
					seconds[tier] += time.Since(start).Seconds()
					kit.NoError(b, err)
				}
			}
			b.ReportMetric(seconds[tuned]/seconds[vector], "vector-gain")
			b.ReportMetric(seconds[plain]/seconds[tuned], "tuned-gain")
		})
	}
}
