package fmu

import (
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/ebitengine/purego"
)

// A process has only 2,000 callbacks, which are never freed. So all instances
// share one logger, which finds the instance among these.
var listeners struct {
	sync.Mutex
	all    []*listener
	lastID uintptr
}

// A listener takes the messages of one instance.
type listener struct {
	name string
	log  func(line string) // may be nil

	// A logger's first argument is id in FMI 2 and 3, and component in FMI 1.
	id, component uintptr

	last string // the last message, or the last that was no mere information
	bad  bool   // last is a warning or worse
}

func listen(name string, log func(string)) *listener {
	listeners.Lock()
	defer listeners.Unlock()

	listeners.lastID++
	l := &listener{name: name, log: log, id: listeners.lastID}
	listeners.all = append(listeners.all, l)
	return l
}

func (l *listener) setComponent(component uintptr) {
	listeners.Lock()
	defer listeners.Unlock()
	l.component = component
}

func (l *listener) close() {
	listeners.Lock()
	defer listeners.Unlock()
	listeners.all = slices.DeleteFunc(listeners.all, func(other *listener) bool { return other == l })
}

// lastMessage returns the message that most likely explains a failure.
func (l *listener) lastMessage() string {
	listeners.Lock()
	defer listeners.Unlock()
	return l.last
}

func deliver(key uintptr, name string, s status, message string) {
	message = strings.TrimSpace(message)

	listeners.Lock()
	l := findListener(key, name)
	if l != nil && (s != statusOK || !l.bad) {
		l.last = message
		l.bad = s.failed()
	}
	listeners.Unlock()

	if l == nil || l.log == nil {
		return
	}
	if s != statusOK {
		message = s.String() + ": " + message
	}
	l.log(l.name + ": " + message)
}

// findListener falls back on the name, as an FMU of FMI 1 that is still being
// instantiated has no component to pass.
func findListener(key uintptr, name string) *listener {
	var named *listener
	for _, l := range listeners.all {
		if key != 0 && (l.id == key || l.component == key) {
			return l
		}
		if l.name == name {
			named = l
		}
	}
	return named
}

var plainLogger = sync.OnceValue(func() uintptr {
	return purego.NewCallback(func(key, s, _, message uintptr) uintptr {
		deliver(key, "", status(s), goString(message))
		return 0
	})
})

// variadicLogger is that of FMI 1 and 2, which takes a format as printf does. A
// callback cannot be variadic, so this one has spare arguments wherever the
// platform passes further ones. Those that the format does not use are garbage.
var variadicLogger = sync.OnceValue(func() uintptr {
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" && runtime.GOARCH == "arm64" {
		return purego.NewCallback(logWithWords)
	}
	return purego.NewCallback(logWithFloats)
})

func logWithFloats(key, name, s, _, format, a, b, c, d, e, f, g, h uintptr, f0, f1, f2, f3, f4, f5, f6, f7 float64) {
	args := arguments{
		words:  []uintptr{a, b, c, d, e, f, g, h},
		floats: []float64{f0, f1, f2, f3, f4, f5, f6, f7},
	}
	deliver(key, goString(name), status(s), args.format(goString(format)))
}

func logWithWords(key, name, s, _, format, a, b, c, d, e, f, g, h, i, j uintptr) uintptr {
	args := arguments{words: []uintptr{a, b, c, d, e, f, g, h, i, j}, floatsAreWords: true}
	if runtime.GOOS == "darwin" {
		// All variadic arguments are on the stack, behind three unused registers.
		args.words = args.words[3:]
	}
	deliver(key, goString(name), status(s), args.format(goString(format)))
	return 0
}
