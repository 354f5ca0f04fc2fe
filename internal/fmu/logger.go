package fmu

import (
	"fmt"
	"regexp"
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

// A Message is something that a model has logged.
type Message struct {
	Component string
	Status    string // such as "Warning"; empty for mere information
	Text      string
}

// String returns the message as a line of a log.
func (m Message) String() string {
	line := m.Text
	if m.Status != "" {
		line = m.Status + ": " + line
	}
	if m.Component != "" {
		line = m.Component + ": " + line
	}
	return line
}

// A listener takes the messages of one instance.
type listener struct {
	name   string
	expand func(text string) string // puts names in the place of references
	log    func(Message)            // may be nil

	// A logger's first argument is id in FMI 2 and 3, and component in FMI 1.
	id, component uintptr

	last string // the last message, or the last that was no mere information
	bad  bool   // last is worse than a warning

	hasWarned bool
}

func listen(name string, expand func(string) string, log func(Message)) *listener {
	listeners.Lock()
	defer listeners.Unlock()

	listeners.lastID++
	l := &listener{name: name, expand: expand, log: log, id: listeners.lastID}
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
	isThis := func(other *listener) bool { return other == l }
	listeners.all = slices.DeleteFunc(listeners.all, isThis)
}

// lastMessage returns the message that most likely explains a failure.
func (l *listener) lastMessage() string {
	listeners.Lock()
	defer listeners.Unlock()
	return l.last
}

func deliver(key uintptr, name string, s status, text string) {
	listeners.Lock()
	l := findListener(key, name)
	listeners.Unlock()
	if l == nil {
		return
	}

	message := Message{Component: l.name, Text: l.expand(strings.TrimSpace(text))}
	if s != statusOK {
		message.Status = s.String()
	}

	listeners.Lock()
	if s != statusOK || !l.bad {
		l.last = message.Text
		l.bad = s.failed()
	}
	l.hasWarned = l.hasWarned || s != statusOK
	listeners.Unlock()

	l.pass(message)
}

func (l *listener) pass(message Message) {
	if l.log != nil {
		l.log(message)
	}
}

// noteWarning speaks for a model that has returned Warning, and has logged none.
func (l *listener) noteWarning(function string) {
	listeners.Lock()
	hasWarned := l.hasWarned
	l.hasWarned = true
	listeners.Unlock()

	if !hasWarned {
		l.pass(Message{
			Component: l.name,
			Status:    statusWarning.String(),
			Text:      function + " returned Warning; the model may say why with debug logging",
		})
	}
}

// reference matches how FMI 1 and 2 name a variable in a message, as in #r12#, and
// the ## that stands for a plain #.
var reference = regexp.MustCompile(`#(?:[ribs]\d+)?#`)

// nameReferences puts the names of variables in the place of their references.
func (in *Instance) nameReferences(text string) string {
	if in.version == 3 || !strings.Contains(text, "#") {
		return text
	}

	return reference.ReplaceAllStringFunc(text, func(mark string) string {
		if mark == "##" {
			return "#"
		}
		for _, v := range in.Description.Variables {
			// An enumeration goes by the letter of an Integer.
			element := strings.Replace(v.Element, "Enumeration", "Integer", 1)
			ownMark := fmt.Sprintf("#%.1s%d#", element, v.Reference)
			if !v.Negated && strings.EqualFold(mark, ownMark) {
				return v.Name
			}
		}
		return mark
	})
}

// threadLine matches what the guards in assembly print for a model's own thread.
var threadLine = regexp.MustCompile(`^\[fmi status (\d)\] (.*)$`)

// ParseThreadLine returns the message in a line of a process's output, if a model has
// logged it from a thread of its own. [GuardLogger] says why those take this way.
func ParseThreadLine(line string) (message Message, ok bool) {
	parts := threadLine.FindStringSubmatch(line)
	if parts == nil {
		return Message{}, false
	}

	message.Text = parts[2]
	if s := status(parts[1][0] - '0'); s != statusOK {
		message.Status = s.String()
	}
	return message, true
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

func logWithFloats(
	key, name, s, _, format, a, b, c, d, e, f, g, h uintptr,
	f0, f1, f2, f3, f4, f5, f6, f7 float64,
) {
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
