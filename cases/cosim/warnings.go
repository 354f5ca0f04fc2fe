package cosim

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/fmu"
)

// modelWarnings collects what models warn of. A model may log from any thread.
type modelWarnings struct {
	system *cases.System

	mu      sync.Mutex
	topics  []*topic
	omitted int // messages of further topics
}

// A topic is the messages that differ only in their numbers, as when a model gives
// one warning in each step, with the time.
type topic struct {
	pattern  fmu.Message
	messages []fmu.Message // the first few that differ
	omitted  int
}

const (
	mostTopics      = 50
	mostOfEachTopic = 3
)

var number = regexp.MustCompile(`-?\b\d+(\.\d*)?([eE][-+]?\d+)?`)

// add passes over mere information.
func (w *modelWarnings) add(message fmu.Message) {
	if message.Status == "" {
		return
	}
	pattern := message
	pattern.Text = number.ReplaceAllString(message.Text, "0")

	w.mu.Lock()
	defer w.mu.Unlock()

	i := slices.IndexFunc(w.topics, func(t *topic) bool { return t.pattern == pattern })
	switch {
	case i < 0 && len(w.topics) == mostTopics:
		w.omitted++
	case i < 0:
		w.topics = append(w.topics, &topic{pattern: pattern, messages: []fmu.Message{message}})
	case slices.Contains(w.topics[i].messages, message):
	case len(w.topics[i].messages) == mostOfEachTopic:
		w.topics[i].omitted++
	default:
		w.topics[i].messages = append(w.topics[i].messages, message)
	}
}

// diagnostics leaves out a message that the run's error, which may be nil, has already.
func (w *modelWarnings) diagnostics(runErr error) simformats.Diagnostics {
	w.mu.Lock()
	defer w.mu.Unlock()

	var all simformats.Diagnostics
	for _, t := range w.topics {
		for i, message := range t.messages {
			text := strings.Join(strings.Fields(message.Text), " ")
			if runErr != nil && strings.Contains(runErr.Error(), text) {
				continue
			}
			if i == len(t.messages)-1 && t.omitted > 0 {
				text += fmt.Sprintf(" (and %d more like it)", t.omitted)
			}
			all = append(all, w.diagnostic(message.Component, text))
		}
	}

	if w.omitted > 0 {
		text := fmt.Sprintf("%d more things, which its log has", w.omitted)
		all = append(all, w.diagnostic("", text))
	}
	return all
}

func (w *modelWarnings) diagnostic(component, text string) simformats.Diagnostic {
	const code = "model-warning"
	for _, c := range w.system.Components {
		if c.Name == component {
			return diag.New(simformats.Warning, c.Pos, code,
				"the model of %q warns: %s", c.Name, text)
		}
	}
	return diag.New(simformats.Warning, diag.Start(w.system.File), code, "a model warns: %s", text)
}
