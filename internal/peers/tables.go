package main

import (
	"bufio"
	"cmp"
	"context"
	"database/sql"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	_ "github.com/duckdb/duckdb-go/v2"

	"github.com/simformats/simformats/visimpl"
)

// A dialect is a way to write a table.
type dialect struct {
	name, row string // the format gets the GID and then the values
	header    string // of a simulator's file, which has the time first and the GID last
	separator rune
	network   bool
	shuffled  bool // a network's GIDs
}

var dialects = []dialect{
	{name: "`%d,%.3f`", row: "%d,%.3f\n"},
	{name: "17 digits", row: "%d,%.17g\n"},
	{name: "`%.18e`, both columns", row: "%.18e,%.18e\n"},
	{name: "CRLF", row: "%d,%.3f\r\n"},
	{name: "comma and space", row: "%d, %.3f\n"},
	{name: "tabs", row: "%d\t%.3f\n", separator: '\t'},
	{name: "NEURON", header: "/scatter\n", row: "%.8[2]g\t%[1]d\n", separator: '\t'},
	{
		name: "BMTK", header: "timestamps population node_ids\n",
		row: "%[2]v v1 %[1]d\n", separator: ' ',
	},
	{name: "network", row: "%d,%.3f,%.3f,%.3f\n", network: true},
	{name: "network, shuffled", row: "%d,%.3f,%.3f,%.3f\n", network: true, shuffled: true},
}

// generate writes spikes of a million neurons over 10 s in milliseconds, or a
// network of a fifth as many rows.
func (d dialect) generate(rows int) string {
	name := filepath.Join(folder, "table.csv")
	f := must(os.Create(name))
	w, random := bufio.NewWriterSize(f, 1<<20), rand.New(rand.NewPCG(1, 2))
	must(w.WriteString(d.header))
	if d.network {
		gids := random.Perm(rows / 5)
		if !d.shuffled {
			slices.Sort(gids)
		}
		for _, gid := range gids {
			must(fmt.Fprintf(w, d.row, gid, random.NormFloat64()*500, random.NormFloat64()*500,
				random.Float64()*2000))
		}
		rows = 0
	}
	for i := range rows {
		gid, time := random.IntN(1_000_000), (float64(i)+random.Float64())*10_000/float64(rows)
		if d.wholeGIDs() {
			must(fmt.Fprintf(w, d.row, gid, time))
		} else {
			must(fmt.Fprintf(w, d.row, float64(gid), time))
		}
	}
	check(errors.Join(w.Flush(), f.Sync(), f.Close()))
	return name
}

func (d dialect) wholeGIDs() bool { return !strings.HasPrefix(d.row, "%.18e") }

type columns struct {
	gids   []uint32
	values [3][]float32
}

func (c *columns) add(gid uint32, values []float32) {
	c.gids = append(c.gids, gid)
	for i, v := range values {
		c.values[i] = append(c.values[i], v)
	}
}

// agree panics unless other has our rows. A peer leaves a network in file order.
func (d dialect) agree(ours, other columns, peer string) {
	same := len(ours.gids) == len(other.gids)
	for i := 0; same && i < len(other.gids); i++ {
		row := i
		if d.network {
			row = int(other.gids[i])
		}
		same = ours.gids[row] == other.gids[i]
		for k, values := range ours.values {
			same = same && (values == nil || values[row] == other.values[k][i])
		}
	}
	if !same {
		log.Panicf("%s: %s reads other values", d.name, peer)
	}
}

func (d dialect) readOurs(name string) columns {
	if d.network {
		n := must(visimpl.ReadNetworkFile(context.Background(), name, nil))
		return columns{n.GIDs, [3][]float32{n.X, n.Y, n.Z}}
	}
	a := must(visimpl.ReadActivityFile(context.Background(), name, nil))
	return columns{a.GIDs, [3][]float32{a.Times}}
}

func (d dialect) readCSV(name string, each func(gid uint32, values []float32)) {
	f := must(os.Open(name))
	defer f.Close()
	r := csv.NewReader(bufio.NewReaderSize(f, 1<<16))
	r.ReuseRecord = true
	r.Comma = cmp.Or(d.separator, ',')
	r.TrimLeadingSpace = strings.Contains(d.row, ", ")
	values, whole := make([]float32, 3), d.wholeGIDs()
	r.FieldsPerRecord = -1
	if d.header != "" {
		must(r.Read())
	}
	for {
		record, err := r.Read()
		if errors.Is(err, io.EOF) {
			return
		}
		check(err)
		if d.header != "" {
			record[0], record[1] = record[len(record)-1], record[0]
			record = record[:2]
		}
		for i, cell := range record[1:] {
			values[i] = float32(must(strconv.ParseFloat(cell, 32)))
		}
		if whole {
			each(uint32(must(strconv.ParseUint(record[0], 10, 32))), values[:len(record)-1])
		} else {
			each(uint32(must(strconv.ParseFloat(record[0], 64))), values[:len(record)-1])
		}
	}
}

func (d dialect) loadDuckDB(db *sql.DB, name string) {
	picked, types := "gid, t", "'gid': 'UINTEGER', 't': 'FLOAT'"
	switch {
	case d.network:
		picked, types = "*", types+", 'y': 'FLOAT', 'z': 'FLOAT'"
	case strings.Contains(d.header, "population"):
		types = "'t': 'FLOAT', 'population': 'VARCHAR', 'gid': 'UINTEGER'"
	case d.header != "":
		types = "'t': 'FLOAT', 'gid': 'UINTEGER'"
	}

	const load = `CREATE OR REPLACE TABLE t AS SELECT %s
		FROM read_csv(?, auto_detect=false, header=false, skip=%d, delim='%c', columns={%s})`
	headerLines := strings.Count(d.header, "\n")
	must(db.Exec(fmt.Sprintf(load, picked, headerLines, cmp.Or(d.separator, ','), types), name))
}

func fetchDuckDB(db *sql.DB) (c columns) {
	result := must(db.Query("SELECT * FROM t"))
	defer result.Close()
	var gid uint32
	values := make([]float32, len(must(result.Columns()))-1)
	into := []any{&gid}
	for i := range values {
		into = append(into, &values[i])
	}
	for result.Next() {
		check(result.Scan(into...))
		c.add(gid, values)
	}
	check(result.Err())
	return c
}

func streamOurs(name string) (sum float64) {
	f := must(os.Open(name))
	defer f.Close()
	for spike, err := range visimpl.Spikes(context.Background(), f, nil) {
		check(err)
		sum += float64(spike.GID) + float64(spike.Time)
	}
	return sum
}

func compareTables() {
	db := must(sql.Open("duckdb", ""))
	defer db.Close()
	fmt.Println("| file | MB | ours, ms | DuckDB, ms | encoding/csv, ms | " +
		"× DuckDB | × encoding/csv |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|")
	for i, d := range dialects {
		name := d.generate(*rows)
		readCSV := func() (c columns) { d.readCSV(name, c.add); return c }
		d.loadDuckDB(db, name)
		d.agree(d.readOurs(name), readCSV(), "encoding/csv")
		d.agree(d.readOurs(name), fetchDuckDB(db), "DuckDB")
		ms := medians(cold,
			func() { d.readOurs(name) },
			func() { d.loadDuckDB(db, name) },
			func() { readCSV() })
		size := must(os.Stat(name)).Size() / 1e6
		fmt.Printf("| %s | %d | %.0f | %.0f | %.0f | %.1f | %.1f |\n",
			d.name, size, ms[0], ms[1], ms[2], ms[1]/ms[0], ms[2]/ms[0])
		if i == 0 {
			ms = compareStreams(d, name)
			fmt.Printf("| %s, streamed on one core | %d | %.0f | | %.0f | | %.1f |\n",
				d.name, size, ms[0], ms[1], ms[1]/ms[0])
		}
	}
}

func compareStreams(d dialect, name string) []float64 {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var ours, theirs float64
	ms := medians(cold, func() { ours = streamOurs(name) }, func() {
		theirs = 0
		d.readCSV(name, func(gid uint32, values []float32) {
			theirs += float64(gid) + float64(values[0])
		})
	})
	if ours != theirs {
		log.Panic("the streams differ")
	}
	return ms
}
