package cosim

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/diag"
)

// A resultsFile is written under another name, and takes its own when it is whole.
type resultsFile struct {
	name, draft string
	header      *cases.Results
}

func newResultsFile(folder string, study *cases.Study, plan *cases.Plan) (*resultsFile, error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	absolute, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}

	header := plan.Header(folder)
	f := &resultsFile{
		name:   filepath.Join(folder, header.FileName()),
		draft:  filepath.Join(absolute, "."+rand.Text()+".tmp"),
		header: header,
	}
	for _, input := range []string{study.File, study.System.File} {
		if sameFile(input, f.name) {
			return nil, fmt.Errorf("%s is an input, and is not overwritten; choose another folder",
				f.name)
		}
	}
	return f, nil
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// finish gives the draft its name, or removes it if it is not wanted. The results
// of a failed run are wanted, so that those of an older run are not taken for them.
func (f *resultsFile) finish(wanted bool) (kept bool, err error) {
	if _, err := os.Stat(f.draft); errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}

	if wanted {
		wanted, err = closeObject(f.draft)
	}
	if wanted && err == nil {
		err = os.Rename(f.draft, f.name)
	}
	if !wanted || err != nil {
		return false, errors.Join(err, os.Remove(f.draft))
	}
	return true, nil
}

// closeObject adds the last brace to the file of a process that died. A stream
// writes whole samples, so no more is missing, unless a write was cut off.
func closeObject(name string) (isWhole bool, err error) {
	f, err := os.OpenFile(name, os.O_RDWR|os.O_APPEND, 0)
	if err != nil {
		return false, err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	info, err := f.Stat()
	if err != nil {
		return false, err
	}

	const fileEnd, sampleEnd, emptySample = "\n}\n", "\n  }", ": {}"
	tail := make([]byte, min(info.Size(), int64(len(sampleEnd))))
	if _, err := f.ReadAt(tail, info.Size()-int64(len(tail))); err != nil {
		return false, err
	}

	if string(tail) == sampleEnd || string(tail) == emptySample {
		_, err = f.WriteString(fileEnd)
		return true, err
	}
	return bytes.HasSuffix(tail, []byte(fileEnd)), nil
}

// countSamples is for the file of a process that died, and so could not tell.
func (f *resultsFile) countSamples() (int, error) {
	file, err := os.Open(f.name)
	if err != nil {
		return 0, err
	}
	defer file.Close()

	// Only the header and the samples have their names at this depth.
	memberStart := []byte(`  "`)
	members := 0
	lines := bufio.NewScanner(file)
	lines.Buffer(nil, math.MaxInt32)
	for lines.Scan() {
		if bytes.HasPrefix(lines.Bytes(), memberStart) {
			members++
		}
	}
	return max(members-1, 0), lines.Err()
}

// warnOfSize warns of a file that could be written, but cannot be read back.
func (f *resultsFile) warnOfSize(limits simformats.Limits) simformats.Diagnostics {
	info, err := os.Stat(f.name)
	if err != nil || info.Size() <= int64(limits.DocumentBytes) {
		return nil
	}
	return simformats.Diagnostics{diag.New(simformats.Warning, diag.Start(f.name), "limit",
		"the file has %d bytes, and can be read only with a higher limit "+
			"than %d (Limits.DocumentBytes)", info.Size(), limits.DocumentBytes)}
}
