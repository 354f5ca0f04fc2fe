package pvm

// A Batch makes many edits of one model at once. Its methods are those of [Model].
type Batch struct{ editor editor }

// Batch calls edits, and then checks all that it has done as one edit. If edits returns an
// error, or the check fails, the model is as it was.
//
// A single edit has to look through the whole model, since any field may have been assigned
// since the last. In a batch, an edit takes the same time in a model of any size. For that,
// edits must change the model only through the batch, and must not read it, except for the
// nodes that [Batch.Add] returns: it may set their parameters and move them.
//
// The model's Python follows at the end. Until then, it and any new parameters call a block
// by the variable that the block had before the batch.
func (m *Model) Batch(edits func(*Batch) error) error {
	if m == nil {
		return errNilModel
	}
	if _, err := m.survey(change{}); err != nil {
		return err
	}

	return m.tryOut(change{}, func() error {
		b := &Batch{editor: editor{Model: m, index: newIndex(&m.Graph)}}
		err := edits(b)
		b.editor.index.settle()
		b.editor.index = nil
		return err
	})
}

// Add is like [Model.Add].
func (b *Batch) Add(subsystem, nodeType, name string) (*Node, error) {
	return b.editor.add(subsystem, nodeType, name)
}

// Connect is like [Model.Connect].
func (b *Batch) Connect(from string, output int, to string, input int) error {
	return b.editor.connect(from, output, to, input)
}

// Disconnect is like [Model.Disconnect].
func (b *Batch) Disconnect(to string, input int) error { return b.editor.disconnect(to, input) }

// Remove is like [Model.Remove].
func (b *Batch) Remove(path string) error { return b.editor.remove(path) }

// Rename is like [Model.Rename].
func (b *Batch) Rename(path, name string) error { return b.editor.rename(path, name) }
