package ir

// This file orders the actions of one instant. An action comes after those whose stores it
// reads, so that a sample passes through a chain of sampled blocks whatever their order in
// the file. Actions that read each other's stores see the old values.

// stages returns the actions merged into those that can be made together, in order.
func (s *System) stages() []*Action {
	var stages []*Action
	var flowing []*Action
	for _, a := range s.actions {
		if a.InOrder {
			a.Event.Action = len(stages)
			stages = append(stages, s.merge([]*Action{a}, storesOf))
		} else {
			flowing = append(flowing, a)
		}
	}

	for _, level := range levelsOf(flowing) {
		for _, a := range level {
			a.Event.Action = len(stages)
			a.Event.HasUpdates = len(a.Updates) > 0
		}
		stages = append(stages, s.merge(level, storesOf))
	}

	updates := s.merge(flowing, func(a *Action) ([]Store, []*Node) { return a.Updates, nil })
	if len(updates.Stores) > 0 {
		stages = append(stages, updates)
	}
	return stages
}

func storesOf(a *Action) ([]Store, []*Node) { return a.Stores, a.Effects }

// merge lets each store count only if its event is due. Of two for one slot, the later wins.
func (s *System) merge(actions []*Action, part func(*Action) ([]Store, []*Node)) *Action {
	merged := new(Action)
	places := map[*Node]int{}

	for _, a := range actions {
		stores, effects := part(a)
		merged.Effects = append(merged.Effects, effects...)
		s.Owner = a.Event.Owner

		for _, store := range stores {
			place, isKnown := places[store.Slot]
			if !isKnown {
				place = len(merged.Stores)
				places[store.Slot] = place
				merged.Stores = append(merged.Stores, Store{Slot: store.Slot, Value: store.Slot})
			}
			value := &merged.Stores[place].Value
			*value = s.Select(a.Event.Due, throughWires(store.Value), *value)
		}
	}
	return merged
}

// A dependent is an action or a node.
type dependent struct {
	action *Action
	node   *Node
}

// levelsOf groups the actions by the longest chain of actions that each depends on.
func levelsOf(actions []*Action) [][]*Action {
	var roots []dependent
	writers := map[*Node][]dependent{}
	for _, a := range actions {
		roots = append(roots, dependent{action: a})
		for _, store := range a.Stores {
			writers[store.Slot] = append(writers[store.Slot], dependent{action: a})
		}
	}

	edges := func(d dependent) []dependent {
		var needed []dependent
		switch {
		case d.action != nil:
			for _, store := range d.action.Stores {
				needed = append(needed, dependent{node: store.Value})
			}

			// Actions that store into one slot stay together, and so in their order.
			for _, store := range d.action.Stores {
				needed = append(needed, writers[store.Slot]...)
			}
		case d.node.solvedBy != nil:
			needed = append(needed, dependent{node: d.node.solvedBy})
		case d.node.Rate > Tunable:
			for _, arg := range d.node.Args {
				needed = append(needed, dependent{node: arg})
			}
			needed = append(needed, writers[d.node]...)
		}
		return needed
	}

	// A height counts the actions on the longest chain that ends with the dependent.
	heights := map[dependent]int{}
	components(roots, edges, func(members []dependent) {
		below, own := 0, 0
		for _, member := range members {
			for _, needed := range edges(member) {
				below = max(below, heights[needed])
			}
			if member.action != nil {
				own = 1
			}
		}
		for _, member := range members {
			heights[member] = below + own
		}
	})

	var levels [][]*Action
	for _, root := range roots {
		for len(levels) < heights[root] {
			levels = append(levels, nil)
		}
		levels[heights[root]-1] = append(levels[heights[root]-1], root.action)
	}
	return levels
}
