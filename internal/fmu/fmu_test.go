package fmu

import (
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
	"unsafe"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

func TestFormatIsThatOfC(t *testing.T) {
	if strconv.IntSize < 64 {
		t.Skip("the words of this test have 64 bits")
	}

	// Only its address is passed on, so the text must not be on the stack, which moves.
	text := cString("text")
	var pinner runtime.Pinner
	pinner.Pin(text)
	defer pinner.Unpin()

	var wide uint64 = 1<<32 | 7

	for format, c := range map[string]struct {
		args arguments
		want string
	}{
		"%d %ld %hd": {
			args: arguments{words: slices.Repeat([]uintptr{uintptr(wide)}, 3)},
			want: "7 4294967303 7",
		},
		"%*d|%x":  {args: arguments{words: []uintptr{3, 7, 255}}, want: "  7|ff"},
		"%g %.2f": {args: arguments{floats: []float64{math.Pi, 0.5}}, want: "3.14159 0.50"},
		"%s 50%%": {args: arguments{words: []uintptr{uintptr(unsafe.Pointer(text))}}, want: "text 50%"},
		"%s %s":   {args: arguments{words: []uintptr{0, 8}}, want: "%s %s"},
	} {
		t.Run(format, func(t *testing.T) { kit.Equal(t, c.args.format(format), c.want) })
	}
}

func TestStatusNames(t *testing.T) {
	names := []string{status(-1).String(), status(5).String(), status(6).String()}
	kit.Equal(t, names, []string{"the unknown status -1", "Pending", "the unknown status 6"})
}

func TestMessagesFindTheirInstance(t *testing.T) {
	var lines []string
	log := func(m Message) { lines = append(lines, m.String()) }
	a, b, quiet := listen("a", strings.Clone, log), listen("b", strings.Clone, log), listen("quiet", strings.Clone, nil)
	defer a.close()
	defer quiet.close()
	a.setComponent(1 << 20)

	deliver(1<<20, "b", statusOK, " by component\n")
	deliver(b.id, "a", statusOK, "by id")
	deliver(0, "a", statusOK, "by name")
	b.close()
	deliver(b.id, "b", statusOK, "too late")
	kit.Equal(t, lines, []string{"a: by component", "b: by id", "a: by name"})

	// The reason for a failure outlasts the chatter after it, but not a later reason.
	deliver(quiet.id, "", statusOK, "hello")
	kit.Equal(t, quiet.lastMessage(), "hello")
	deliver(quiet.id, "", statusDiscard, "an earlier reason")
	deliver(quiet.id, "", statusDiscard, "the reason")
	deliver(quiet.id, "", statusOK, "chatter")
	kit.Equal(t, quiet.lastMessage(), "the reason")
}

func TestTheCompilersCommand(t *testing.T) {
	testfmu.NeedCompiler(t)
	build := fmi.Build{
		Files:       []string{`sub\a.c`, "a.h"},
		Includes:    []string{"include"},
		Definitions: []string{"A=1"},
	}
	command := strings.Join(kit.Must(compilerCommand(build))(t), " ")
	kit.Contains(t, command, " -DA=1 -I./include ./sub/a.c -I../")

	kit.ErrorHas(t, kit.Failure(compilerCommand(fmi.Build{Files: []string{"a.cpp"}})), "is not C")
}

func TestTheCompilersFirstComplaint(t *testing.T) {
	kit.Equal(t, firstComplaint("In a.c:\na.c:1: error: no\nmore\n"), "a.c:1: error: no")
	kit.Equal(t, firstComplaint("ld:\nmultiple definition of x\nerror: ld failed\n"), "multiple definition of x")
}

func TestABuildIsKnownByItsCommandAndAllItsFiles(t *testing.T) {
	keyOf := func(command, name, content string) string {
		p := &Package{Dir: t.TempDir()}
		kit.WriteFile(t, filepath.Join(p.Dir, "sources", name), content)
		return kit.Must(p.buildKey([]string{command}))(t)
	}

	keys := []string{
		keyOf("cc", "a.c", "1"), keyOf("cc", "a.c", "2"), keyOf("cc", "b.c", "1"),
		keyOf("gcc", "a.c", "1"),
	}
	kit.Equal(t, keyOf("cc", "a.c", "1"), keys[0])
	kit.Equal(t, len(slices.Compact(slices.Sorted(slices.Values(keys)))), len(keys))
}

func TestTheDefaultCacheIsTheUsers(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("other systems have their cache elsewhere")
	}
	home := t.TempDir()
	t.Setenv("XDG_CACHE_HOME", home)
	kit.Equal(t, privateCache(""), filepath.Join(home, "simformats", "fmu"))
}

func unpack(t *testing.T, files testfmu.Files) (*Package, error) {
	testfmu.NeedCompiler(t)
	folder := t.TempDir()
	kit.WriteFile(t, filepath.Join(folder, "f.fmu"), string(files.Zip()))
	f := kit.Must(os.Open(filepath.Join(folder, "f.fmu")))(t)
	defer f.Close()

	opts := Options{
		Limits:   simformats.Limits{UnpackedBytes: 100_000}.WithDefaults(),
		CacheDir: filepath.Join(folder, "cache"),
	}
	return Unpack(t.Context(), f, filepath.Join(folder, "f"), opts)
}

// tiny returns an FMU that can be compiled, and has no model.
func tiny() testfmu.Files {
	return testfmu.Files{
		"modelDescription.xml": testfmu.Probe(2)["modelDescription.xml"],
		"sources/a.c":          "int a;",
	}
}

func TestABinaryIsTakenBeforeTheSources(t *testing.T) {
	files := tiny()
	compiled := kit.Must(unpack(t, files))(t)

	name := filepath.Join("binaries", fmi.OldPlatform(), "probe"+libraryExtension())
	files[filepath.ToSlash(name)] = kit.Text(t, compiled.Library)
	p := kit.Must(unpack(t, files))(t)
	kit.Equal(t, p.Library, filepath.Join(p.Dir, name))
}

func TestTheBuildDescriptionNamesTheSources(t *testing.T) {
	files := tiny()
	files["sources/b.c"] = "not C"
	files["sources/buildDescription.xml"] = `<fmiBuildDescription><BuildConfiguration>
		<SourceFileSet><SourceFile name="a.c"/></SourceFileSet></BuildConfiguration></fmiBuildDescription>`
	kit.NoError(t, kit.Failure(unpack(t, files)))
}

func TestEmptyFilesTakeRoomToo(t *testing.T) {
	files := tiny()
	files[strings.Repeat("deep/", 30)+"empty"] = ""
	kit.ErrorHas(t, kit.Failure(unpack(t, files)), "Limits.UnpackedBytes")
}

func TestFindPython(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in for Python is a shell script")
	}
	folder := t.TempDir()
	t.Setenv("PATH", folder)
	t.Setenv(pythonVariable, "")
	kit.ErrorHas(t, kit.Failure(findPython(t.Context())), "no python3 is on PATH")

	static, shared := filepath.Join(folder, "libpython.a"), filepath.Join(folder, "libpython.so")
	kit.WriteFile(t, static, "")
	script := "#!/bin/sh\nprintf '%s\\n' " + strings.Join([]string{folder, static, shared}, " ")
	kit.NoError(t, os.WriteFile(filepath.Join(folder, "python3"), []byte(script), 0o700))
	kit.ErrorHas(t, kit.Failure(findPython(t.Context())), "has no shared library")

	kit.WriteFile(t, shared, "")
	kit.Equal(t, kit.Must(findPython(t.Context()))(t), shared)
}

func TestACacheThatOthersCanWriteToIsNotUsed(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no modes")
	}

	dir := t.TempDir()
	kit.NoError(t, os.Chmod(dir, 0o755))
	kit.Equal(t, privateCache(dir), dir)

	kit.NoError(t, os.Chmod(dir, 0o775))
	kit.Equal(t, privateCache(dir), "")
}

func TestAnIdentifierIsNoPath(t *testing.T) {
	for _, id := range []string{"..", "a/b", `a\b`} {
		t.Run(id, func(t *testing.T) {
			_, err := unpack(t, tiny().Replace(`modelIdentifier="probe"`, `modelIdentifier="`+id+`"`))
			kit.ErrorHas(t, err, "not a plain name")
		})
	}
}

func TestTheModelDescriptionNamesTheSources(t *testing.T) {
	files := tiny().Replace(`PerProcess="false"/>`,
		`PerProcess="false"><SourceFiles><File name="a.c"/></SourceFiles></CoSimulation>`)
	files["sources/b.c"] = "not C"
	kit.NoError(t, kit.Failure(unpack(t, files)))
}

func TestFilesShareTheirRoom(t *testing.T) {
	files := tiny()
	files["one"] = strings.Repeat(" ", 60_000)
	files["two"] = files["one"]
	kit.ErrorHas(t, kit.Failure(unpack(t, files)), "Limits.UnpackedBytes")
}

func TestAnFMUThatCanOnlyBeReadInOrder(t *testing.T) {
	archive := tiny().Zip()
	f := kit.Must(fstest.MapFS{"f.fmu": {Data: archive}}.Open("f.fmu"))(t)
	inOrder := struct{ fs.File }{f}

	r, size, err := randomAccess(inOrder, simformats.Limits{}.WithDefaults())
	kit.NoError(t, err)
	kit.Equal(t, kit.Must(io.ReadAll(io.NewSectionReader(r, 0, size)))(t), archive)
}

// Windows passes a float to a logger as it does any other word.
func TestALoggerThatGetsOnlyWords(t *testing.T) {
	if runtime.GOOS == "darwin" || strconv.IntSize < 64 {
		t.Skip("the arguments of this test are elsewhere")
	}
	l := listen("a", strings.Clone, nil)
	defer l.close()

	format := cString("%d and %g")
	var pinner runtime.Pinner
	pinner.Pin(format)
	defer pinner.Unpin()

	half := uintptr(math.Float64bits(0.5))
	logWithWords(l.id, 0, 0, 0, uintptr(unsafe.Pointer(format)), 7, half, 0, 0, 0, 0, 0, 0, 0, 0)
	kit.Equal(t, l.lastMessage(), "7 and 0.5")
}

func TestAPythonFMUIsKnownByItsResources(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there, a PythonFMU finds its Python itself")
	}
	python := kit.Must(os.Executable())(t) // any file will do, as unpacking loads nothing
	t.Setenv(pythonVariable, python)

	files := tiny()
	files["resources/slavemodule.txt"] = "model"
	kit.Equal(t, kit.Must(unpack(t, files))(t).Python, python)
}
