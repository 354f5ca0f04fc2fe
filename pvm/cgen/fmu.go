package cgen

import (
	"archive/zip"
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/pvm/sim"
)

const description = "modelDescription.xml"

// WriteFMU writes a program as an FMU for co-simulation, with its sources, and with a binary
// if there is a compiler. The same program gives the same bytes, but for that binary.
// [Generate] has the warnings.
//
// The FMU keeps the model's own solver and tolerances, whatever its importer's steps are. A
// constant that is calculated from others can be read, and not set.
func WriteFMU(w io.Writer, program *sim.Program, opts *Options) error {
	opts = cmp.Or(opts, new(Options))
	u, err := newUnit(program, opts)
	if err != nil {
		return err
	}
	u.FMI = cmp.Or(opts.FMI, 2)
	if u.FMI != 2 && u.FMI != 3 {
		return fmt.Errorf("the version of FMI must be 2 or 3, not %d", u.FMI)
	}

	sources := map[string]string{u.Name + ".h": u.render("header.h"), u.Name + ".c": u.render("source.c")}
	sum := sha256.Sum256([]byte(sources[u.Name+".h"] + sources[u.Name+".c"]))
	u.Token = fmt.Sprintf("{%x-%x-%x-%x-%x}", sum[:4], sum[4:6], sum[6:8], sum[8:10], sum[10:16])
	sources["fmu.c"] = u.render("fmu.c")
	if u.FMI == 3 {
		sources["buildDescription.xml"] = u.render("buildDescription.xml")
	}

	files := map[string]string{description: u.render(description)}
	for name, text := range sources {
		files["sources/"+name] = text
	}
	if u.failure != nil {
		return u.failure
	}

	if compiler, path := findCompiler(), u.binaryPath(); !opts.SourcesOnly && compiler != nil &&
		path != "" {
		if files[path], err = u.build(compiler, sources); err != nil {
			return err
		}
	}
	return writeZip(w, files)
}

// findCompiler returns the command with its own arguments. One that $CC names must work.
func findCompiler() []string {
	if named := strings.Fields(os.Getenv("CC")); len(named) > 0 {
		return named
	}
	for _, name := range []string{"cc", "gcc", "clang"} {
		if _, err := exec.LookPath(name); err == nil {
			return []string{name}
		}
	}
	return nil
}

// binaryPath is empty on a platform that the standard has no name for.
func (u *unit) binaryPath() string {
	extension := map[string]string{"linux": ".so", "darwin": ".dylib", "windows": ".dll"}[runtime.GOOS]
	processor := map[string]string{"amd64": "x86_64", "arm64": "aarch64"}[runtime.GOARCH]
	if extension == "" || processor == "" {
		return ""
	}

	folder := processor + "-" + runtime.GOOS
	if u.FMI == 2 {
		folder = strings.TrimSuffix(runtime.GOOS, "dows") + "64"
	}
	return "binaries/" + folder + "/" + u.Name + extension
}

func (u *unit) build(compiler []string, sources map[string]string) (binary string, err error) {
	folder, err := os.MkdirTemp("", "simformats-fmu-")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	for name, text := range sources {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			return "", err
		}
	}

	const library = "model.library"
	flags := strings.Fields(
		"-std=c99 -O2 -ffp-contract=off -fPIC -fvisibility=hidden -shared -o " + library)
	cmd := exec.Command(compiler[0],
		slices.Concat(compiler[1:], flags, []string{u.Name + ".c", "fmu.c", "-lm"})...)
	cmd.Dir = folder
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%s cannot compile the FMU: %w\n%.2000s", compiler[0], err, output)
	}

	built, err := os.ReadFile(filepath.Join(folder, library))
	return string(built), err
}

// writeZip gives every file the first day that a zip file can state. The description comes first
// and is not compressed, so that the head of the file shows which tool wrote it.
func writeZip(w io.Writer, files map[string]string) error {
	archive := zip.NewWriter(w)
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(files)), func(name string) bool {
		return name == description
	})
	for _, name := range append([]string{description}, others...) {
		header := &zip.FileHeader{
			Name:     name,
			Method:   zip.Deflate,
			Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC),
		}
		if name == description {
			header.Method = zip.Store
		}
		file, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := io.WriteString(file, files[name]); err != nil {
			return err
		}
	}
	return archive.Close()
}

// TimeName is that of the independent variable, which no constant has.
func (u *unit) TimeName() string {
	taken := nameSet{}
	for _, v := range u.Variables {
		taken.take(v.Name)
	}
	return taken.take("time")
}

// numberOf returns what the model's structure calls a variable: FMI 2 counts from 1.
func (u *unit) numberOf(index int) int { return index + flag(u.FMI == 2) }

// An unknown is an output, with the inputs and the parameters that it shows without a step.
type unknown struct {
	Number       int
	Dependencies string
}

func (u *unit) OutputUnknowns() (unknowns []unknown) {
	values := map[*ir.Node]*ir.Node{}
	for _, store := range u.Outputs.Stores {
		values[store.Slot] = store.Value
	}

	for i, output := range u.Variables[u.FirstOutput:] {
		reads := ir.SlotsRead(values[output.Read])
		var numbers []string
		for k, known := range u.Variables[:u.FirstOutput] {
			// FMI 2 does not count parameters among what an output depends on.
			if reads[known.Written] &&
				(known.Causality == ir.Input || u.FMI == 3 && known.HasStart() && known.Fixed == "") {
				numbers = append(numbers, strconv.Itoa(u.numberOf(k)))
			}
		}
		unknowns = append(unknowns, unknown{
			Number:       u.numberOf(u.FirstOutput + i),
			Dependencies: strings.Join(numbers, " "),
		})
	}
	return unknowns
}

func (u *unit) InitialUnknowns() (numbers []int) {
	for i, v := range u.Variables {
		if !v.HasStart() {
			numbers = append(numbers, u.numberOf(i))
		}
	}
	return numbers
}
