package simformats_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
)

func TestWriteFileIsAllOrNothing(t *testing.T) {
	folder := t.TempDir()
	name := filepath.Join(folder, "out")
	kit.NoError(t, simformats.WriteFile(name, digest(func() string { return "old" })))
	err := simformats.WriteFile(name, func(w io.Writer) error {
		kit.Must(io.WriteString(w, "half"))(t)
		return io.ErrClosedPipe
	})
	kit.ErrorIs(t, err, io.ErrClosedPipe)
	kit.Equal(t, kit.Text(t, name), "old")
	kit.Equal(t, len(kit.Must(os.ReadDir(folder))(t)), 1)
}

func ExampleDiagnostic() {
	_, err := visimpl.ReadSubsets(strings.NewReader(`{"subsets": [{"a": "9:3"}]}`),
		&visimpl.Options{Name: "s.json"})
	if d, ok := errors.AsType[simformats.Diagnostic](err); ok {
		fmt.Println(d.Code, d.Line, d.Column)
		fmt.Println(d)
	}
	// Output:
	// bad-range 1 20
	// s.json:1:20: error: in "a", the range "9:3" is reversed; put the lower end first
}
func TestWriteFileFollowsALinkToAFileThatIsNotThereYet(t *testing.T) {
	folder := t.TempDir()
	link := filepath.Join(folder, "link")
	kit.NoError(t, os.Symlink("target", link))

	kit.NoError(t, simformats.WriteFile(link, func(w io.Writer) error {
		_, err := io.WriteString(w, "text")
		return err
	}))
	kit.Equal(t, kit.Text(t, filepath.Join(folder, "target")), "text")
	kit.Equal(t, kit.Must(os.Readlink(link))(t), "target")
}

func TestADeviceIsWrittenToDirectly(t *testing.T) {
	isCalled := false
	kit.NoError(t, simformats.WriteFile(os.DevNull, func(w io.Writer) error {
		isCalled = true
		return kit.Failure(io.WriteString(w, "text"))
	}))
	kit.Equal(t, isCalled, true)
}

func TestAFailedWriteClosesItsDraft(t *testing.T) {
	var draft io.Writer
	err := simformats.WriteFile(filepath.Join(t.TempDir(), "a"), func(w io.Writer) error {
		draft = w
		return io.ErrShortWrite
	})
	kit.ErrorIs(t, err, io.ErrShortWrite)
	kit.ErrorIs(t, kit.Failure(io.WriteString(draft, "late")), os.ErrClosed)
}

func TestWriteFilesWritesAllOrNone(t *testing.T) {
	for _, test := range []struct {
		name  string
		spoil func(last string) error // called while the last file is drafted
	}{
		{"a write fails", func(string) error { return io.ErrShortWrite }},
		{"a rename fails", func(last string) error { return os.Mkdir(last, 0o700) }},
	} {
		t.Run(test.name, func(t *testing.T) {
			folder := t.TempDir()
			old, fresh := filepath.Join(folder, "a"), filepath.Join(folder, "b")
			last := filepath.Join(folder, "c")
			kit.WriteFile(t, old, "old")

			write := digest(func() string { return "new" })
			files := map[string]func(io.Writer) error{old: write, fresh: write}
			files[last] = func(io.Writer) error { return test.spoil(last) }
			kit.True(t, simformats.WriteFiles(files) != nil, "an error")
			kit.NoError(t, os.RemoveAll(last))
			kit.Equal(t, kit.Text(t, old), "old")
			kit.Equal(t, len(kit.Must(os.ReadDir(folder))(t)), 1)

			files[last] = write
			kit.NoError(t, simformats.WriteFiles(files))
			kit.Equal(t, kit.Text(t, old)+kit.Text(t, fresh)+kit.Text(t, last), "newnewnew")
			kit.Equal(t, len(kit.Must(os.ReadDir(folder))(t)), 3)
		})
	}
}
