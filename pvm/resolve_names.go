package pvm

// PythonNames returns the variable that a script has for each of Flat.Blocks and of
// Flat.Events. The model's own Python refers to them by these names.
func (r *Resolved) PythonNames() (blocks, events []string) {
	if r == nil || r.names == nil {
		return nil, nil
	}
	r.mu.Lock()
	defer r.mu.Unlock()

	blocks = make([]string, len(r.Flat.Blocks))
	for _, s := range r.names.scopes {
		for i := range s.vertices {
			if v := &s.vertices[i]; v.role == blockRole {
				blocks[v.block] = v.variable
			}
		}
	}
	return blocks, append(events, r.names.events...)
}
