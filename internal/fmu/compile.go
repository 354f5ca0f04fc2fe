package fmu

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/folder"
	"github.com/simformats/simformats/internal/process"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/xmlscan"
)

// An FMU's sources include the standard's headers, and leave it to the importer
// to have them. These declare the same types and names.
//
//go:embed include
var headers embed.FS

func (p *Package) sources() string { return filepath.Join(p.Dir, "sources") }

// readBuild takes the source files from the build description, or else from the
// model description, or else takes all C files.
func (p *Package) readBuild(limits simformats.Limits) (fmi.Build, error) {
	build, err := p.readBuildDescription(limits)
	if err != nil {
		return fmi.Build{}, fmt.Errorf("the FMU's build description cannot be read: %w", err)
	}
	if build.Files == nil {
		build.Files = p.Description.CoSimulation.SourceFiles
	}
	if build.Files == nil {
		build.Files, _ = fs.Glob(os.DirFS(p.sources()), "*.c") // the pattern is well formed
	}

	// Many descriptions list sources that were left out of the archive.
	if !exists(p.sources()) {
		return fmi.Build{}, nil
	}
	return build, nil
}

func (p *Package) readBuildDescription(limits simformats.Limits) (fmi.Build, error) {
	const name = "buildDescription.xml"
	f, err := os.Open(filepath.Join(p.sources(), name))
	if err != nil {
		return fmi.Build{}, nil // most FMUs of FMI 1 and 2 have none
	}
	defer f.Close()

	raw, err := source.ReadAll(f, name, limits.ModelDescriptionBytes, "ModelDescriptionBytes")
	if err != nil {
		return fmi.Build{}, err
	}
	doc, err := xmlscan.Decode(raw, name, diag.NewList(1))
	if err != nil {
		return fmi.Build{}, err
	}
	return fmi.ReadBuild(doc, limits.Depth, p.Description.CoSimulation.Identifier, fmi.Platform())
}

// compile returns a library that was built from the FMU's sources, now or by an
// earlier run.
func (p *Package) compile(ctx context.Context, build fmi.Build, cacheDir string) (string, error) {
	command, err := compilerCommand(build)
	if err != nil {
		return "", err
	}
	if err := os.CopyFS(filepath.Join(p.Dir, headersFolder), headers); err != nil {
		return "", err
	}
	key, err := p.buildKey(command)
	if err != nil {
		return "", err
	}

	cache := privateCache(cacheDir)
	cached := filepath.Join(cache, key+libraryExtension())
	if cache != "" && exists(cached) {
		return cached, nil
	}

	built := filepath.Join(p.Dir, headersFolder, "library"+libraryExtension())
	compiler := exec.CommandContext(ctx, command[0], append(command[1:], "-o", built)...)
	compiler.Dir = p.sources()
	compiler.Env = append(os.Environ(), "TMPDIR="+p.Dir)
	compiler.WaitDelay = time.Second
	process.Isolate(compiler)
	if output, err := compiler.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%s: %w: %.500s",
			filepath.Base(command[0]), err, firstComplaint(string(output)))
	}
	if cache == "" {
		return built, nil
	}
	return built, publish(built, cached)
}

// firstComplaint returns the line of a compiler's output that says most.
func firstComplaint(output string) string {
	for line := range strings.Lines(output) {
		if strings.Contains(line, "error") || strings.Contains(line, "multiple definition") {
			return strings.TrimSpace(line)
		}
	}
	return strings.TrimSpace(output)
}

// headersFolder is where the headers go, within the unpacked FMU.
const headersFolder = ".simformats"

// compilerCommand returns a command to be run in the folder of the sources. It
// leaves out the compiler options of the build description, which are for one
// compiler, and could run anything.
func compilerCommand(build fmi.Build) ([]string, error) {
	command := strings.Fields(os.Getenv("CC"))
	if len(command) == 0 {
		command = []string{"cc"}
	}
	compiler, err := exec.LookPath(command[0])
	if err != nil {
		return nil, fmt.Errorf("the C compiler %q is not found; install one, or set CC", command[0])
	}
	command[0], err = filepath.Abs(compiler)
	if err != nil {
		return nil, err
	}

	// Without fused multiply-add, all processors compute the same numbers.
	command = append(command,
		"-shared", "-fPIC", "-O2", "-ffp-contract=off", "-fcommon", "-w", "-I.")
	if runtime.GOOS == "linux" {
		// A model's own y1 or step must not be taken for the C library's.
		command = append(command, "-Wl,-Bsymbolic")
	}
	for _, definition := range build.Definitions {
		command = append(command, "-D"+cmp.Or(definition, "_"))
	}

	for i, name := range slices.Concat(build.Includes, build.Files) {
		name = path.Clean(strings.ReplaceAll(name, `\`, "/"))
		switch {
		case !filepath.IsLocal(name):
			return nil, fmt.Errorf("the source %q is outside the FMU", name)
		case i < len(build.Includes):
			command = append(command, "-I./"+name)
		case path.Ext(name) == ".c":
			command = append(command, "./"+name)
		case path.Ext(name) != ".h":
			return nil, fmt.Errorf("the source %q is not C", name)
		}
	}
	return append(command, "-I../"+headersFolder+"/include", "-lm"), nil
}

// buildKey returns a hash of all that goes into the library.
func (p *Package) buildKey(command []string) (string, error) {
	hash := sha256.New()
	_, _ = fmt.Fprintf(hash, "%q %s\n", command, fmi.Platform())

	files := os.DirFS(p.Dir)
	addFile := func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		f, err := files.Open(name)
		if err != nil {
			return err
		}
		defer f.Close()

		size, err := io.Copy(hash, f)
		_, _ = fmt.Fprintf(hash, "%q %d\n", name, size)
		return err
	}

	// A source may include any file of the FMU, so all of them count.
	err := fs.WalkDir(files, ".", addFile)
	return fmt.Sprintf("%x", hash.Sum(nil)), err
}

// privateCache returns a folder that only this user can write to, or "".
func privateCache(dir string) string {
	if dir == "" {
		userCache, err := os.UserCacheDir()
		if err != nil {
			return ""
		}
		dir = filepath.Join(userCache, "simformats", "fmu")
	}

	dir, err := filepath.Abs(dir)
	if err != nil || os.MkdirAll(dir, 0o700) != nil {
		return ""
	}
	info, err := os.Stat(dir)
	if err != nil || !isPrivate(info) || !isWritable(dir) {
		return ""
	}
	return dir
}

func isWritable(dir string) bool {
	f, err := os.CreateTemp(dir, "probe")
	return err == nil && errors.Join(f.Close(), os.Remove(f.Name())) == nil
}

// publish copies a library so that another process sees it whole or not at all.
func publish(built, library string) error {
	draft := library + "." + rand.Text()
	if err := folder.CopyFile(draft, built); err != nil {
		return errors.Join(err, os.Remove(draft))
	}
	return os.Rename(draft, library)
}
