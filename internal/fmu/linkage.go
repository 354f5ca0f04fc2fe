package fmu

import (
	"debug/elf"
	"io/fs"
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
	model := readELF(p.Library)
	needed := model.needed
	l.Symbols = model.uniqueSymbols

	addLibrary := func(file string, entry fs.DirEntry, err error) error {
		if err != nil {
			return nil // most FMUs have no resources
		}
		name := entry.Name()
		if entry.IsDir() || file == p.Library || partOfC.MatchString(name) {
			return nil
		}
		library := readELF(file)
		if !libraryName.MatchString(name) && !library.isShared {
			return nil
		}

		l.Own = append(l.Own, name)
		l.Own = append(l.Own, library.names...)
		l.Symbols = append(l.Symbols, library.uniqueSymbols...)
		needed = append(needed, library.needed...)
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

	slices.Sort(needed)
	for _, name := range slices.Compact(needed) {
		if !slices.Contains(l.Own, name) {
			l.Borrowed = append(l.Borrowed, name)
		}
	}
	l.NeedsSearchPath = runtime.GOOS == "linux" && l.Siblings != nil && !model.looksBeside
	return l, nil
}

// An elfFile is what the loader reads in a library of Linux.
type elfFile struct {
	isShared      bool     // it is a library, whatever its file's name
	names         []string // that it gives itself, which need not be its file's
	needed        []string // the libraries that it needs
	uniqueSymbols []string
	looksBeside   bool // it looks for other libraries in its own folder
}

// readELF learns nothing of a file of another kind.
func readELF(file string) elfFile {
	f, err := elf.Open(file)
	if err != nil {
		return elfFile{}
	}
	defer func() { _ = f.Close() }()

	// What cannot be read here, the loader cannot read either, and it says so.
	names, _ := f.DynString(elf.DT_SONAME)
	needed, _ := f.ImportedLibraries()
	return elfFile{
		// A program that can be loaded anywhere has this type too, but names an interpreter.
		isShared:      f.Type == elf.ET_DYN && f.Section(".interp") == nil,
		names:         names,
		needed:        needed,
		uniqueSymbols: uniqueSymbols(f),
		looksBeside:   looksBeside(f),
	}
}

// uniqueSymbols returns the static variables of inline functions and of templates, which
// GCC marks as unique.
func uniqueSymbols(f *elf.File) []string {
	const unique = elf.STB_LOOS

	var names []string
	symbols, _ := f.DynamicSymbols()
	for _, s := range symbols {
		if elf.ST_BIND(s.Info) != unique || int(s.Section) >= len(f.Sections) {
			continue
		}
		isWritable := f.Sections[s.Section].Flags&elf.SHF_WRITE != 0
		if isWritable && !partOfCxx.MatchString(s.Name) {
			names = append(names, s.Name)
		}
	}
	return names
}

func looksBeside(f *elf.File) bool {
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
