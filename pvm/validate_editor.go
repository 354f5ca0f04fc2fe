package pvm

// checkForEditor warns of what PathSim can run, but the editor would not open whole.
// What was built in Go needs no warning, since Write completes it.
func (l linter) checkForEditor() {
	for _, s := range l.scopes {
		l.checkEventsForEditor(s)
		for i := range s.vertices {
			v := &s.vertices[i]
			if v.role != selectorRole {
				continue
			}
			if signals, isSet := v.signalsExpr(); isSet && !signals.JSON {
				l.warnf(v.Source, "editor",
					"the signals of %v are a string, which the editor reads as none; make them a JSON array",
					v)
			}
		}
	}
	l.checkChemRequired()
}

func (l linter) checkEventsForEditor(s *scope) {
	withoutID := 0
	for _, i := range s.events {
		e := l.flat.Events[i]

		// These warnings are about what a file says, so an event built in Go gets none.
		if e.Event.Source.isBuilt() {
			continue
		}

		if full := fullEventType(e.Event.Type); full != e.Event.Type {
			l.warnf(e.Event.Source, "editor",
				"event %v has the type %q, which the editor drops; write %q",
				e.place(), e.Event.Type, full)
		}
		if e.Event.ID == "" {
			withoutID++
		}
		if e.Event.ID == "" && withoutID > 1 {
			l.warnf(e.Event.Source, "editor",
				"event %v has no id, like an earlier one, and the editor keeps only one of them",
				e.place())
		}
	}
}

func (l linter) checkChemRequired() {
	// The editor stamps what it saves, and lists the toolboxes. A stamped file without them
	// is from the time when these blocks were part of the editor.
	m := l.model
	if m.Metadata.Created != "" || m.Metadata.Modified != "" || l.toolboxes.hasChem() {
		return
	}

	var first *Block
	for i := range l.flat.Blocks {
		b := &l.flat.Blocks[i]
		if b.Class == nil || b.Class.Import != chemModule {
			continue
		}
		if b.Node.Source.isBuilt() && len(m.Toolboxes) == 0 {
			return
		}
		if first == nil {
			first = b
		}
	}

	if first != nil {
		l.warnf(first.Node.Source, "editor",
			"%q is a block of the toolbox %s, which is not in requiredToolboxes, so the editor may lack it",
			first.Path(), chemModule)
	}
}
