package fmu

import (
	"debug/elf"
	"io/fs"
	"maps"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// A Linkage has the names by which the loader knows an FMU's code. They hold for a
// whole process: of two libraries with one name, only the first is ever loaded.
type Linkage struct {
	Own      []string // of the libraries that the FMU brings, besides its model's
	Borrowed []string // of those that it takes from the system
	Symbols  []string // of the variables that the loader keeps only once

	// Siblings are the files of the libraries beside the model's. NeedsSearchPath is
	// set if the model's library does not look for them there by itself.
	Siblings        []string
	NeedsSearchPath bool
}

var (
	libraryName = regexp.MustCompile(`(?i)\.(so(\.\d+)*|dll|dylib)$`)

	// OpenModelica can pack the C library too, but this process has its own already.
	partOfC = regexp.MustCompile(`^(ld-linux.*|lib(c|m|dl|rt|pthread)\.so.*)$`)

	// Mangled names in C++'s namespaces std and __gnu_cxx, which are meant to be shared.
	partOfCxx = regexp.MustCompile(`^_Z(GV)?Z?N?K?(S[ta]|9__gnu_cxx)`)
)

// readLinkage looks at each library of the FMU that its model could load.
func (p *Package) readLinkage() (Linkage, error) {
	var l Linkage
	needed := map[string]bool{}
	looksBeside := l.addELF(p.Library, needed)

	addLibrary := func(file string, entry fs.DirEntry, err error) error {
		if err != nil {
			return nil // most FMUs have no resources
		}
		name := entry.Name()
		if entry.IsDir() || file == p.Library || partOfC.MatchString(name) {
			return nil
		}
		if !libraryName.MatchString(name) && !isSharedObject(file) {
			return nil
		}

		l.Own = append(l.Own, name)
		l.Own = append(l.Own, innerNames(file)...)
		l.addELF(file, needed)
		if filepath.Dir(file) == filepath.Dir(p.Library) {
			l.Siblings = append(l.Siblings, name)
		}
		return nil
	}
	for _, dir := range []string{filepath.Dir(p.Library), filepath.Join(p.Dir, "resources")} {
		if err := filepath.WalkDir(dir, addLibrary); err != nil {
			return Linkage{}, err
		}
	}

	for _, name := range slices.Sorted(maps.Keys(needed)) {
		if !slices.Contains(l.Own, name) {
			l.Borrowed = append(l.Borrowed, name)
		}
	}
	l.NeedsSearchPath = runtime.GOOS == "linux" && l.Siblings != nil && !looksBeside
	return l, nil
}

// isSharedObject finds a library of Linux under any name. A program that can be loaded anywhere
// has the same type, and is told by its interpreter.
func isSharedObject(file string) bool {
	f, err := elf.Open(file)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	return f.Type == elf.ET_DYN && f.Section(".interp") == nil
}

// innerNames returns the name that a library of Linux gives itself, which need not be its file's.
func innerNames(file string) []string {
	f, err := elf.Open(file)
	if err != nil {
		return nil
	}
	defer func() { _ = f.Close() }()

	names, _ := f.DynString(elf.DT_SONAME)
	return names
}

// addELF adds the names in a library of Linux, and reports whether it looks for other
// libraries beside itself. Of any other file it learns nothing.
func (l *Linkage) addELF(file string, needed map[string]bool) (looksBeside bool) {
	f, err := elf.Open(file)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()

	// What cannot be read here, the loader cannot read either, and it says so.
	libraries, _ := f.ImportedLibraries()
	for _, name := range libraries {
		needed[name] = true
	}

	// GCC marks a static variable of an inline function or a template as unique.
	const unique = elf.STB_LOOS
	symbols, _ := f.DynamicSymbols()
	for _, s := range symbols {
		isWritable := int(s.Section) < len(f.Sections) && f.Sections[s.Section].Flags&elf.SHF_WRITE != 0
		if elf.ST_BIND(s.Info) == unique && isWritable && !partOfCxx.MatchString(s.Name) {
			l.Symbols = append(l.Symbols, s.Name)
		}
	}

	oldPaths, _ := f.DynString(elf.DT_RPATH)
	paths, _ := f.DynString(elf.DT_RUNPATH)
	for path := range strings.SplitSeq(strings.Join(append(paths, oldPaths...), ":"), ":") {
		path = filepath.Clean(path)
		if path == "$ORIGIN" || path == "${ORIGIN}" {
			return true
		}
	}
	return false
}
