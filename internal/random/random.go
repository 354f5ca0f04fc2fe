// Package random draws the numbers that the functions of np.random do. Those use the
// Mersenne Twister MT19937 of Matsumoto and Nishimura.
package random

import "math"

// Words is the size of the twister's state.
const Words = 624

// A Generator is plain data, so a copy goes on as the original would.
type Generator struct {
	State [Words]uint32
	Next  int

	// Normal numbers come in pairs, and the second waits here.
	Spare    float64
	HasSpare bool
}

// New returns the generator that np.random.seed leaves.
func New(seed uint32) Generator {
	g := Generator{Next: Words}
	for i := range g.State {
		g.State[i] = seed
		seed = 1812433253*(seed^seed>>30) + uint32(i) + 1
	}
	return g
}

// Word returns 32 random bits.
func (g *Generator) Word() uint32 {
	if g.Next == Words {
		g.twist()
	}
	y := g.State[g.Next]
	g.Next++

	y ^= y >> 11
	y ^= y << 7 & 0x9d2c5680
	y ^= y << 15 & 0xefc60000
	return y ^ y>>18
}

func (g *Generator) twist() {
	const middle, topBit = 397, 1 << 31
	for i := range g.State {
		y := g.State[i]&topBit | g.State[(i+1)%Words]&^topBit
		g.State[i] = g.State[(i+middle)%Words] ^ y>>1 ^ y&1*0x9908b0df
	}
	g.Next = 0
}

// Uniform returns a number from 0 up to 1, of 53 random bits.
func (g *Generator) Uniform() float64 {
	high := g.Word() >> 5
	low := g.Word() >> 6
	return float64(uint64(high)<<26|uint64(low)) / (1 << 53)
}

// Normal returns a standard normal number, by Marsaglia's polar method.
func (g *Generator) Normal() float64 {
	if g.HasSpare {
		g.HasSpare = false
		return g.Spare
	}

	for {
		x := 2*g.Uniform() - 1
		y := 2*g.Uniform() - 1

		// The conversions keep the products from being fused with the sum.
		square := float64(x*x) + float64(y*y)
		if square < 1 && square != 0 {
			scale := math.Sqrt(-2 * math.Log(square) / square)
			g.Spare = scale * x
			g.HasSpare = true
			return scale * y
		}
	}
}

// UpTo returns a whole number from 0 to limit, by rejecting masked words as randint does.
func (g *Generator) UpTo(limit uint32) uint32 {
	mask := uint32(0)
	for mask < limit {
		mask = mask<<1 | 1
	}
	for limit > 0 {
		if n := g.Word() & mask; n <= limit {
			return n
		}
	}
	return 0
}
