package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// A role is what a column holds. The first three index Columns.Values.
type role uint8

const (
	firstValue role = iota // the time, or x
	secondValue
	thirdValue
	gidRole
	populationRole
	offsetRole // what is taken off a time in steps
	ignored
)

// isNumber reports whether every parser must read the column as a number.
func (r role) isNumber() bool { return r <= gidRole }

// A topic is what a column's name speaks of, whichever kind of table it is in.
type topic uint8

const (
	unknownTopic topic = iota
	gidTopic
	populationTopic
	timeTopic
	stepTopic
	offsetTopic
	xTopic
	yTopic
	zTopic
	stateTopic // a quantity that is sampled, such as a voltage
)

const (
	timeUnits   = `(?:in)?(ms|msec|s|sec|seconds|us|µs)?`
	lengthUnits = `(um|µm|mm)?`
	place       = `(?:pos|position|soma|somapos|coord|coordinate|loc|location)`
)

// vocabulary has the names of columns, in lower case and with letters and digits
// only. Where several columns have one topic, the earlier entry wins.
var vocabulary = []struct {
	topic topic
	names string // a pattern, whose group is the unit
}{
	{gidTopic, `gids?`},
	{gidTopic, `senders?`},
	{gidTopic, `nodeids?`},
	{gidTopic, `neuronids?`},
	{gidTopic, `neurons?`},
	{gidTopic, `cellids?`},
	{gidTopic, `cell`},
	{gidTopic, `unitid`},
	{gidTopic, `unit`},
	{gidTopic, `particle(?:id)?`},
	{gidTopic, `(?:neuron|nrn|cell|node|unit|spk)s?(?:g?id|idx|index|indices|ind|number|num|no|nr)s?`},
	{gidTopic, `node`},
	{gidTopic, `ids?`},
	{gidTopic, `i`},
	{populationTopic, `populations?|pop`},
	{timeTopic, `times?` + timeUnits},
	{timeTopic, `timestamps?` + timeUnits},
	{timeTopic, `(?:spike|spk|firing|event)(?:times?|t)` + timeUnits},
	{timeTopic, `t(?:spike)?` + timeUnits},
	{stepTopic, `timesteps?|timeinsteps`},
	{offsetTopic, `timeoffsets?`},
	{xTopic, `x` + lengthUnits},
	{yTopic, `y` + lengthUnits},
	{zTopic, `z` + lengthUnits},
	{xTopic, `(?:` + place + `x|x` + place + `)` + lengthUnits},
	{yTopic, `(?:` + place + `y|y` + place + `)` + lengthUnits},
	{zTopic, `(?:` + place + `z|z` + place + `)` + lengthUnits},
	{stateTopic, `(?:v|vm|vsoma|voltage|(?:membrane)?potential)(?:mv)?|g(?:syn)?(?:exc?|inh?)|isyn.*|current|rate(?:hz)?`},
}

var vocabularyPatterns = sync.OnceValue(func() []*regexp.Regexp {
	var patterns []*regexp.Regexp
	for _, entry := range vocabulary {
		patterns = append(patterns, regexp.MustCompile(`^(?:`+entry.names+`)$`))
	}
	return patterns
})

// A heading is the name of one column.
type heading struct {
	text  string
	topic topic
	rank  int
	unit  string
}

func headingOf(text string) heading {
	const longestName = 100
	h := heading{text: text}
	if len(text) > longestName {
		return h
	}

	// A unit may stand in brackets, or be the end of the name.
	name, bracketed := text, ""
	if i := strings.IndexAny(text, "[("); i > 0 {
		name, bracketed = text[:i], lettersOf(text[i:])
	}

	// Without its separator, "time_s" would be taken for the plural "times".
	if i := strings.LastIndexAny(name, "_ /-."); i > 0 && bracketed == "" && lettersOf(name[i:]) == "s" {
		name, bracketed = name[:i], "s"
	}
	name = lettersOf(name)

	for rank, pattern := range vocabularyPatterns() {
		match := pattern.FindStringSubmatch(name)
		if match == nil {
			continue
		}

		h.topic = vocabulary[rank].topic
		h.rank = rank
		if len(match) > 1 {
			h.unit = unitNames[cmp.Or(bracketed, match[1])]
		}
		break
	}

	if h.topic == timeTopic && strings.HasPrefix(bracketed, "step") {
		h.topic = stepTopic
	}
	return h
}

// unitNames has one spelling for each unit.
var unitNames = map[string]string{
	"ms": "ms", "msec": "ms",
	"s": "s", "sec": "s", "seconds": "s",
	"us": "µs", "µs": "µs",
	"um": "µm", "µm": "µm", "mm": "mm", "m": "m",
}

func lettersOf(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

// A header is a line taken as the names of columns.
type header struct {
	headings  []heading
	separator byte
	line      int
}

func headerOf(names []string) *header {
	h := new(header)
	for _, name := range names {
		h.headings = append(h.headings, headingOf(name))
	}
	return h
}

var (
	// label is a word before the names, as in "columns: time gid".
	label = regexp.MustCompile(`^\s*(?i:columns?|format|fields)\s*[:=]`)

	// looseUnit is the space in "time (ms)", which must not split the name.
	looseUnit = regexp.MustCompile(` +([\[(])`)
)

// parseHeader splits a line by the separator that gives the most known names.
func (t *Table) parseHeader(line []byte) *header {
	line = looseUnit.ReplaceAll(label.ReplaceAll(line, nil), []byte("$1"))

	var best *header
	for _, separator := range t.separators() {
		cells, _ := split(nil, line, separator)
		h := headerOf(namesOf(dropEmptyTail(cells, 0)))
		h.separator = separator

		// In "Time [ms], Neuron ID" a space finds three names, but one twice.
		if best == nil || h.topics() > best.topics() || len(best.headings) < 2 {
			best = h
		}
	}
	return best
}

// topics counts the different topics that the header has.
func (h *header) topics() int {
	seen := map[topic]bool{}
	for _, one := range h.headings {
		seen[one.topic] = true
	}
	delete(seen, unknownTopic)
	return len(seen)
}

func (h *header) has(wanted topic) bool { return h.find(wanted) != nil }

// find returns the column with the best claim to a topic, or nil.
func (h *header) find(wanted topic) *heading {
	var best *heading
	for i := range h.headings {
		one := &h.headings[i]
		if one.topic == wanted && (best == nil || one.rank < best.rank) {
			best = one
		}
	}
	return best
}

func (h *header) isOfActivity() bool {
	return h.has(gidTopic) && (h.has(timeTopic) || h.has(stepTopic))
}

// isOfNetwork does not ask for z, since a network may be flat.
func (h *header) isOfNetwork() bool { return h.has(xTopic) && h.has(yTopic) }

func (h *header) isOf(network bool) bool {
	if network {
		return h.isOfNetwork()
	}
	return h.isOfActivity()
}

// isInSteps reports whether the only times are counts of steps.
func (h *header) isInSteps() bool { return h.has(stepTopic) && !h.has(timeTopic) }

// roles returns those of the columns whose names are known; the rest are ignored.
// They are not unique if two columns have an equal claim to one role.
func (h *header) roles(network bool) (roles []role, unique bool) {
	wanted := map[topic]role{gidTopic: gidRole, populationTopic: populationRole}
	switch {
	case network:
		wanted[xTopic] = firstValue
		wanted[yTopic] = secondValue
		wanted[zTopic] = thirdValue
	case h.isInSteps():
		wanted[stepTopic] = firstValue
		wanted[offsetTopic] = offsetRole
	default:
		wanted[timeTopic] = firstValue
	}

	roles = slices.Repeat([]role{ignored}, len(h.headings))

	// Several columns may be about one topic, and the one with the best name gets the role.
	best := map[topic]*heading{}
	for topic := range wanted {
		best[topic] = h.find(topic)
	}

	unique = true
	for i := range h.headings {
		one := &h.headings[i]
		switch chosen := best[one.topic]; {
		case chosen == one:
			roles[i] = wanted[one.topic]
		case chosen != nil && chosen.rank == one.rank:
			unique = false
		}
	}
	return roles, unique
}

// unit returns that of the times, or of the positions, if the header says it.
func (h *header) unit(network bool) string {
	measured := h.find(timeTopic)
	if network {
		measured = h.find(xTopic)
	}
	if measured == nil {
		return ""
	}
	return measured.unit
}

func (h *header) String() string {
	var names []string
	for _, one := range h.headings {
		names = append(names, one.text)
	}
	return strings.Join(names, string(cmp.Or(h.separator, ',')))
}

func namesOf(cells []cell) []string {
	names := make([]string, len(cells))
	for i, c := range cells {
		names[i] = string(c.text)
	}
	return names
}

// KindOf reports which kinds of table could have columns of these names.
func KindOf(columns []string) (activity, network bool) {
	h := headerOf(columns)
	return h.isOfActivity(), h.isOfNetwork()
}

// describe returns a layout in words, such as "time, GID".
func (t *Table) describe(roles []role) string {
	var words []string
	for _, r := range roles {
		words = append(words, t.nameOf(r))
	}
	return strings.Join(words, ", ")
}

func (t *Table) nameOf(r role) string {
	if r == firstValue && !t.Network {
		return "time"
	}
	return [...]string{"x", "y", "z", "GID", "population", "offset", "(ignored)"}[r]
}
