package pvm

import (
	"slices"
	"strings"
)

// This file finds the subsystems with which PathSim gives other samples than without.

const flattenAdvice = "flatten the model (pvm2py -flatten, or Model.FlatModel) to avoid that"

func (l linter) checkSubsystems() {
	if len(l.scopes) == 1 {
		return
	}

	// A scope's answer needs those of the scopes inside it, which come after it.
	lags, passes := map[*scope]bool{}, map[*scope]bool{}
	for _, s := range slices.Backward(l.scopes[1:]) {
		lags[s] = l.lags(s, lags)
		passes[s] = l.passesThrough(s, passes)
	}

	orders := l.countOrdered()
	for _, s := range l.scopes[1:] {
		var effect string
		switch {
		case lags[s] && passes[s]:
			effect = "a signal passes straight through the subsystem %v, " +
				"and PathSim delays it there by one evaluation"
		case lags[s]:
			effect = "PathSim delays what goes into the subsystem %v by one evaluation"
		case orders[s].isOrderedAgainst(orders[l.scopes[0]]):
			effect = "in PathSim the subsystem %v changes the order of events at one instant, " +
				"or of random draws"
		case l.holdsStepSize(s):
			effect = "no state of the subsystem %v has an error estimate, " +
				"which keeps PathSim's step from growing"
		default:
			continue
		}
		l.warnf(s.owner.Source, "subsystem-lag", effect+"; "+flattenAdvice, s.owner)
	}

	for _, s := range l.scopes[1:] {
		for i := range s.vertices {
			if v := &s.vertices[i]; needsEngineEarly(v.class) {
				l.warnf(v.Source, "subsystem-fails",
					"PathSim cannot build a subsystem around %v, whose type is %s; "+flattenAdvice,
					v, v.class.Name)
			}
		}
	}

	for v, input := range l.openInputs {
		l.warnf(v.drivers[input].Source, "open-port",
			"input %d of %v comes from a subsystem's port that nothing drives; "+
				"PathSim counts it as an input of 0",
			input, v)
	}
}

var chemDynamicalSystems = strings.Fields(`Bubbler4 CSTR DistillationTray FlashDrum HeatExchanger
	MultiComponentFlash PFR PointKinetics Process ResidenceTime`)

// needsEngineEarly reports whether a class finds its feedthrough from its state. A subsystem asks
// for the feedthrough as it is made, before any block has a state.
func needsEngineEarly(class *Class) bool {
	if class != nil && rootModule(class.Import) == "pathsim_chem" {
		return slices.Contains(chemDynamicalSystems, class.Name)
	}
	return isCore(class, "DynamicalSystem ModelExchangeFMU")
}

// lags reports whether anything in a subsystem can notice that its inputs are late. PathSim
// takes no subsystem to have feedthrough, and so evaluates it before the blocks that feed it.
func (l linter) lags(s *scope, inner map[*scope]bool) bool {
	for i := range s.links {
		link := &s.links[i]
		switch {
		case link.from != s.inside || link.signal.isOpen():
		case link.to.role == subsystemRole:
			if inner[link.to.inner] {
				return true
			}
		case !l.isConstantIntoState(link):
			return true
		}
	}
	return false
}

// isDirect reports whether a vertex is known to pass its inputs on at once.
func (l linter) isDirect(v *vertex, passes map[*scope]bool) bool {
	switch v.role {
	case blockRole:
		return l.flat.Blocks[v.block].Feedthrough == FeedthroughYes
	case subsystemRole:
		return passes[v.inner]
	}
	return v.role.isBusBlock()
}

// passesThrough reports whether an output of a subsystem depends at once on a connected input.
func (l linter) passesThrough(s *scope, passes map[*scope]bool) bool {
	if s.inside == nil {
		return false
	}

	// The search goes upstream from the outputs, through blocks that answer at once,
	// until it comes back to the Interface.
	seen := map[*vertex]bool{}
	pending := slices.Clone(s.inside.drivers)
	for len(pending) > 0 {
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]

		switch {
		case next == nil || seen[next.from]:
		case next.from == s.inside:
			if s.owner.drivers[next.FromPort] != nil {
				return true
			}
		case l.isDirect(next.from, passes):
			seen[next.from] = true
			pending = append(pending, next.from.drivers...)
		}
	}
	return false
}

// isConstantIntoState finds the one kind of wire whose lag never shows: only the very first
// evaluation lacks the value, and no derivative is taken from that one.
func (l linter) isConstantIntoState(link *link) bool {
	source := link.signal.origin.vertex
	if source == nil || link.to.role != blockRole || !isCore(source.class, "Constant") {
		return false
	}
	isDirect := l.flat.Blocks[link.to.block].Feedthrough != FeedthroughNo
	return !isDirect && isCore(link.to.class, continuousBlocks)
}

const continuousBlocks = `Integrator ODE PT1 PT2 PID StateSpace TransferFunction TransferFunctionPRC
	TransferFunctionNumDen TransferFunctionZPG ButterworthLowpassFilter ButterworthBandpassFilter`

// isCore reports whether a class is one of PathSim's own, with one of the names.
func isCore(class *Class, names string) bool {
	if class == nil || rootModule(class.Import) != "pathsim" ||
		!strings.Contains(names, class.Name) {
		return false
	}
	return slices.Contains(strings.Fields(names), class.Name)
}

// An orderCount counts what depends on the order of the blocks, within a graph at any depth.
type orderCount struct {
	actors   int // events, and blocks that change at one
	samplers int // those of them that read a signal then
	drawers  int // blocks that draw random numbers
}

const (
	phaseBlocks    = "ChirpSource ChirpPhaseNoiseSource SinusoidalPhaseNoiseSource"
	drawingBlocks  = phaseBlocks + " WhiteNoise PinkNoise RNG RandomNumberGenerator"
	crossingBlocks = "Relay Counter CounterUp CounterDown"
)

func (l linter) countOrdered() map[*scope]orderCount {
	counts := map[*scope]orderCount{}
	for _, s := range slices.Backward(l.scopes) {
		count := orderCount{actors: len(s.events), samplers: len(s.events)}
		for i := range s.vertices {
			switch v := &s.vertices[i]; v.role {
			case subsystemRole:
				count.add(counts[v.inner])
			case blockRole:
				count.add(orderOf(&l.flat.Blocks[v.block]))
			}
		}
		counts[s] = count
	}
	return counts
}

func orderOf(b *Block) orderCount {
	var count orderCount
	if isCore(b.Class, drawingBlocks) {
		count.drawers = 1
	}

	// A Scope records after all the events of an instant.
	acts := schedulesOf(b.Class, b.Args) != nil || isCore(b.Class, crossingBlocks)
	if acts && b.Class.Outputs != NoPorts {
		count.actors = 1
		if b.Class.Inputs != NoPorts {
			count.samplers = 1
		}
	}
	return count
}

func (c *orderCount) add(other orderCount) {
	c.actors += other.actors
	c.samplers += other.samplers
	c.drawers += other.drawers
}

// isOrderedAgainst compares a subsystem with the whole model. PathSim's script lists the
// subsystems first, so their blocks act before those that stood before them in the file.
func (c orderCount) isOrderedAgainst(whole orderCount) bool {
	return c.actors > 0 && whole.samplers > c.samplers ||
		c.samplers > 0 && whole.actors > c.actors ||
		c.drawers > 0 && whole.drawers > c.drawers
}

// holdsStepSize reports whether PathSim takes a subsystem to ask for the same step again. It
// does so if the subsystem has states, and none of them proposes a step.
func (l linter) holdsStepSize(s *scope) bool {
	hasPhase := false
	for i := range s.vertices {
		class := s.vertices[i].class
		if isCore(class, continuousBlocks) {
			return false
		}
		hasPhase = hasPhase || isCore(class, phaseBlocks)
	}
	return hasPhase && l.flat.Settings.adapts()
}

// wiredInputs returns how many inputs PathSim gives a block: as many as its last wired one
// needs. Driven is the same number without the wires from a port that nothing drives.
func (v *vertex) wiredInputs() (wired, driven int) {
	least := 1
	if v.class != nil {
		least = max(least, v.class.Inputs)
	}
	wired, driven = least, least

	// A further 0 changes no sum.
	if isCore(v.class, "Adder") {
		return wired, driven
	}
	for i, l := range v.drivers {
		switch {
		case l == nil:
		case !l.signal.isOpen():
			driven = max(driven, i+1)
			wired = max(wired, i+1)
		case l.signal.local.vertex != nil:
			wired = max(wired, i+1)
		}
	}
	return wired, driven
}

// openInputs yields the blocks that have fewer inputs among the flat wires than in PathSim,
// each with its last input.
func (r *resolver) openInputs(yield func(*vertex, int) bool) {
	// The ports of a component by itself are all open.
	if len(r.scopes) == 1 || len(r.scopes[0].vertices) == 1 {
		return
	}
	for _, s := range r.scopes {
		for i := range s.vertices {
			v := &s.vertices[i]
			if v.role != blockRole {
				continue
			}
			if wired, driven := v.wiredInputs(); wired > driven && !yield(v, wired-1) {
				return
			}
		}
	}
}
