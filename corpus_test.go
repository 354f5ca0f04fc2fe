package simformats_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/pvm"
)

func corpusFiles(t *testing.T, pattern string) (root string, files []string) {
	t.Helper()
	if root = os.Getenv("SIMFORMATS_CORPUS"); root == "" {
		t.Skip("SIMFORMATS_CORPUS is not set")
	}
	files, err := filepath.Glob(filepath.Join(root, pattern))
	if err != nil || len(files) == 0 {
		t.Fatalf("no files match %s in %s: %v", pattern, root, err)
	}
	return root, files
}

func TestCorpusModelsFlatten(t *testing.T) {
	root, files := corpusFiles(t, "pvm/*")
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			model, err := pvm.ReadFile(file, nil)
			if err != nil {
				t.Fatal(err)
			}
			if err := model.Validate(nil).Err(); err != nil {
				t.Fatal(err)
			}
			flat, err := model.Flatten(nil)
			if err != nil {
				t.Fatal(err)
			}
			data, err := os.ReadFile(filepath.Join(root, "expected", "pvm", filepath.Base(file)+".json"))
			if err != nil {
				t.Fatal(err)
			}
			var want struct{ Blocks, Wires []struct{} }
			if err := json.Unmarshal(data, &want); err != nil {
				t.Fatal(err)
			}
			if len(flat.Blocks) != len(want.Blocks) || len(flat.Wires) != len(want.Wires) {
				t.Errorf("got %d blocks and %d wires, want %d and %d", len(flat.Blocks), len(flat.Wires), len(want.Blocks), len(want.Wires))
			}
		})
	}
}

func TestCorpusStudiesHaveNoErrors(t *testing.T) {
	_, files := corpusFiles(t, "cases*/*/*.cases")
	for _, file := range files {
		study, err := cases.ReadFile(file, nil)
		if err == nil {
			err = study.Validate(nil).Err()
		}
		if err != nil {
			t.Errorf("%s: %v", file, err)
		}
	}
}
