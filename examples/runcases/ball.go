package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/simformats/simformats/cases"
)

const metresPerInch = 0.0254

// A ball bounces on the floor z = 0. Its flight is solved exactly, so the step
// size does not matter. Each bounce scales its whole speed by e.
type ball struct {
	g, e       float64
	pos, speed [3]float64 // in metres, but for the height pos[2], in inches
}

// room is a [cases.Simulator] with a ball for each component that a study names.
type room struct {
	balls map[string]*ball
	now   float64 // relative to the start
}

func (r *room) ball(component string) *ball {
	if r.balls[component] == nil {
		b := &ball{g: 9.81, e: 0.9, pos: [3]float64{0, 0, 10}, speed: [3]float64{1, 0, 0}}
		b.advance(r.now)
		r.balls[component] = b
	}
	return r.balls[component]
}

// names are the ball's variables, in the order of [ball.variables].
var names = []string{
	"g", "e",
	"pos[0]", "pos[1]", "pos[2]",
	"speed[0]", "speed[1]", "speed[2]",
	"p_bounce[0]", "p_bounce[1]", "p_bounce[2]",
}

const settable = 8 // the first names

func (b *ball) variables() [settable]*float64 {
	return [...]*float64{
		&b.g, &b.e,
		&b.pos[0], &b.pos[1], &b.pos[2],
		&b.speed[0], &b.speed[1], &b.speed[2],
	}
}

// ballModel describes the ball, for a study whose FMU is not at hand.
func ballModel() *cases.Model {
	model := &cases.Model{Name: "ball"}
	for i, name := range names {
		v := cases.ModelVariable{
			Name:        name,
			Type:        cases.TypeReal,
			Causality:   cases.Output,
			Variability: cases.Continuous,
			Initial:     cases.Exact,
		}
		if name == "g" || name == "e" {
			v.Causality = cases.Parameter
			v.Variability = cases.Tunable
		}
		if i >= settable {
			v.Initial = cases.Calculated
		}
		model.Variables = append(model.Variables, v)
	}
	return model
}

func (r *room) Set(component, name string, value cases.Value) error {
	i := slices.Index(names[:settable], name)
	number, ok := value.(cases.Real)
	if i < 0 || !ok || math.IsNaN(float64(number)) || math.IsInf(float64(number), 0) {
		return fmt.Errorf("the ball takes a finite real number for one of %v", names[:settable])
	}
	*r.ball(component).variables()[i] = float64(number)
	return nil
}

func (r *room) Get(component, name string) (cases.Value, error) {
	b := r.ball(component)
	switch i := slices.Index(names, name); {
	case i < 0:
		return nil, fmt.Errorf("the ball has only the variables %v", names)
	case i < settable:
		return cases.Real(*b.variables()[i]), nil
	case name == "p_bounce[2]":
		return cases.Real(0), nil
	case b.speed[i-settable] == 0:
		return cases.Real(b.pos[i-settable]), nil
	default:
		return cases.Real(b.pos[i-settable] + b.speed[i-settable]*b.timeToFloor()), nil
	}
}

func (r *room) Step(_ context.Context, from, to float64) error {
	for _, b := range r.balls {
		b.advance(to - from)
	}
	r.now += to - from
	return nil
}

// timeToFloor is infinite if the ball never lands.
func (b *ball) timeToFloor() float64 {
	height, up := max(b.pos[2]*metresPerInch, 0), b.speed[2]
	impact := math.Sqrt(up*up + 2*b.g*height)
	switch {
	case up < 0 && impact >= 0:
		return 2 * height / (impact - up)
	case b.g > 0:
		return (up + impact) / b.g
	}
	return math.Inf(1)
}

func (b *ball) advance(time float64) {
	// Bounces come ever faster, and end in a finite time, with the ball at rest.
	for range 10_000 {
		flight := min(b.timeToFloor(), time)
		b.pos[0] += b.speed[0] * flight
		b.pos[1] += b.speed[1] * flight
		b.pos[2] += (b.speed[2] - b.g*flight/2) * flight / metresPerInch
		b.speed[2] -= b.g * flight

		time -= flight
		if time <= 0 {
			return
		}

		b.pos[2] = 0
		b.speed = [3]float64{b.e * b.speed[0], b.e * b.speed[1], -b.e * b.speed[2]}
		if b.speed[2] < 1e-9 {
			break
		}
	}
	b.speed = [3]float64{}
}

// newRoom returns a room whose balls have the system's initial values.
func newRoom(system *cases.System) (*room, error) {
	r := &room{balls: map[string]*ball{}}
	for _, v := range system.InitialValues {
		if err := r.Set(v.Component, v.Variable, cases.Real(cases.Float(v.Value))); err != nil {
			return nil, fmt.Errorf("the initial value of %s.%s: %w", v.Component, v.Variable, err)
		}
	}
	return r, nil
}
