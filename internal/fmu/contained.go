package fmu

import (
	"debug/elf"
	"regexp"
	"slices"
)

// processState matches the functions of C through which a library can leave
// something behind in its process, or start something there.
var processState = regexp.MustCompile(`^_*(` +
	`s?rand.*|[a-z]rand48|seed48|lcong48|(init|set)state|strtok|` +
	`(set|put|unset|clear)env|f?chdir|umask|.*locale|tzset|setrlimit.*|fe(set|enable|disable|update).*|` +
	`.*signal|sig.*|alarm|setitimer|timer_create|` +
	`v?fork|clone|system|popen|exec.*|posix_spawn.*|pthread_create|thrd_create|dlm?open|syscall|` +
	`dup[23]|freopen.*|socket|shm.*|sem.*` +
	`)$`)

// isContained reports whether all of a library's state goes when it is unloaded.
// That holds if it needs only the C library, and none of the functions above.
func isContained(library string) bool {
	f, err := elf.Open(library)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()

	needed, neededErr := f.ImportedLibraries()
	symbols, symbolsErr := f.ImportedSymbols()
	flags, flagsErr := f.DynValue(elf.DT_FLAGS_1)
	if neededErr != nil || symbolsErr != nil || flagsErr != nil {
		return false
	}

	staysLoaded := len(flags) > 0 && elf.DynFlag1(flags[0])&elf.DF_1_NODELETE != 0
	needsOthers := slices.ContainsFunc(needed, func(name string) bool {
		return name != "libc.so.6" && name != "libm.so.6"
	})
	touchesProcess := slices.ContainsFunc(symbols, func(s elf.ImportedSymbol) bool {
		return processState.MatchString(s.Name)
	})
	return !staysLoaded && !needsOthers && !touchesProcess
}
