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
	stateTopic   // a quantity that is sampled, such as a voltage
	channelTopic // where a spike was recorded
)

// roleOfTopic has the topics that a column can be read for.
var roleOfTopic = map[topic]role{
	gidTopic:        gidRole,
	populationTopic: populationRole,
	timeTopic:       firstValue,
	stepTopic:       firstValue,
	offsetTopic:     offsetRole,
	xTopic:          firstValue,
	yTopic:          secondValue,
	zTopic:          thirdValue,
}

const (
	timeUnits   = `(?:in)?(ms|msec|s|sec|seconds|us|µs)?`
	lengthUnits = `(um|µm|mm)?`
	idWords     = `(?:g?id|idx|index|indices|ind|number|num|no|nr)s?`
	place       = `(?:pos|position|soma|somapos|coord|coordinate|loc|location)`
)

// Spike sorters, such as phy and SpikeInterface, have words of their own. Beside x and y
// they mean something else: a network's "cluster" is no GID.
const (
	sorterIDs   = `(?:spike)?clusters?(?:` + idWords + `)?|unit(?:s|label)`
	sorterTimes = `(?:spike)?(?:sample|frame)s?(?:` + idWords + `)?|time(?:in)?(?:samples|frames)`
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
	{gidTopic, `(?:neuron|nrn|cell|node|unit|spk)s?` + idWords},
	{gidTopic, `node`},
	{gidTopic, `ids?`},
	{gidTopic, `i`},
	{gidTopic, sorterIDs},
	{populationTopic, `populations?|pop`},
	{timeTopic, `times?` + timeUnits},
	{timeTopic, `timestamps?` + timeUnits},
	{timeTopic, `(?:spike|spk|firing|event)(?:times?|t)` + timeUnits},
	{timeTopic, `t(?:spike)?` + timeUnits},
	{timeTopic, sorterTimes},
	{stepTopic, `timesteps?|timeinsteps`},
	{offsetTopic, `timeoffsets?`},
	{xTopic, `x` + lengthUnits},
	{yTopic, `y` + lengthUnits},
	{zTopic, `z` + lengthUnits},
	{xTopic, `(?:` + place + `x|x` + place + `)` + lengthUnits},
	{yTopic, `(?:` + place + `y|y` + place + `)` + lengthUnits},
	{zTopic, `(?:` + place + `z|z` + place + `)` + lengthUnits},
	{stateTopic, `(?:v|vm|vsoma|voltage|(?:membrane)?potential)(?:mv)?|g(?:syn)?(?:exc?|inh?)|isyn.*|current|rate(?:hz)?`},
	{channelTopic, `(?:channel|chan|ch|electrode|tetrode|shank|probe)(?:` + idWords + `)?`},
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

	isVague   bool // "id" may as well be that of a row
	isSorters bool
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

	// A name that is not known may still be stated to be the time's, and keeps its unit.
	h.unit = unitNames[bracketed]
	h.isVague = name == "id" || name == "ids" || name == "i"

	for rank, pattern := range vocabularyPatterns() {
		match := pattern.FindStringSubmatch(name)
		if match == nil {
			continue
		}

		h.topic = vocabulary[rank].topic
		h.rank = rank
		h.isSorters = vocabulary[rank].names == sorterIDs || vocabulary[rank].names == sorterTimes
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

	if h.isOfNetwork() {
		for i, one := range h.headings {
			if one.isSorters {
				h.headings[i] = heading{text: one.text}
			}
		}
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
	var best *header
	for _, separator := range t.separators() {
		h := splitHeader(line, separator)

		// In "Time [ms], Neuron ID" a space finds three names, but one twice.
		if best == nil || h.topics() > best.topics() || len(best.headings) < 2 {
			best = h
		}
	}
	return best
}

func splitHeader(line []byte, separator byte) *header {
	line = looseUnit.ReplaceAll(label.ReplaceAll(line, nil), []byte("$1"))
	cells, _ := split(nil, line, separator)

	h := headerOf(namesOf(dropEmptyTail(cells, 0)))
	h.separator = separator
	return h
}

// topics counts the different topics that the header has.
func (h *header) topics() int {
	seen := map[topic]bool{}
	for _, one := range h.headings {
		seen[one.topic] = true
	}
	delete(seen, unknownTopic)
	delete(seen, channelTopic) // it gives no column a role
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

func (h *header) speaksOfTime() bool { return h.has(timeTopic) || h.has(stepTopic) }

func (h *header) speaksOfSpace() bool { return h.has(xTopic) || h.has(yTopic) || h.has(zTopic) }

func (h *header) isOfActivity() bool { return h.has(gidTopic) && h.speaksOfTime() }

// isOfNetwork does not ask for z, since a network may be flat.
func (h *header) isOfNetwork() bool { return h.has(xTopic) && h.has(yTopic) }

// isWhole reports whether the header names all that a table of either kind needs.
func (h *header) isWhole() bool { return h.isOfActivity() || h.isOfNetwork() }

func (h *header) isOf(network bool) bool {
	if network {
		return h.isOfNetwork()
	}
	return h.isOfActivity()
}

// isInSteps reports whether the best column of times counts steps.
func (h *header) isInSteps() bool {
	steps, times := h.find(stepTopic), h.find(timeTopic)
	if steps == nil || times == nil {
		return steps != nil
	}
	return steps.rank == statedRank || times.isSorters
}

// roles returns those of the columns whose names are known; the rest are ignored.
// They are not unique if two columns have an equal claim to one role.
func (h *header) roles(network bool) (roles []role, unique bool) {
	wanted := []topic{gidTopic, populationTopic}
	switch {
	case network:
		wanted = append(wanted, xTopic, yTopic, zTopic)
	case h.isInSteps():
		wanted = append(wanted, stepTopic, offsetTopic)
	default:
		wanted = append(wanted, timeTopic)
	}

	roles = slices.Repeat([]role{ignored}, len(h.headings))

	// Several columns may be about one topic, and the one with the best name gets the role.
	best := map[topic]*heading{}
	for _, topic := range wanted {
		best[topic] = h.find(topic)
	}

	unique = true
	for i := range h.headings {
		one := &h.headings[i]
		switch chosen := best[one.topic]; {
		case chosen == one:
			roles[i] = roleOfTopic[one.topic]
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
	if measured == nil || !network && h.isInSteps() {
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
