package hdf5

import (
	"encoding/binary"
	"math/bits"
)

// lookup3 is Bob Jenkins's hash of that name, with which HDF5 checks its newer structures.
func lookup3(data []byte) uint32 {
	start := 0xdeadbeef + uint32(len(data))
	state := [3]uint32{start, start, start}
	absorb := func() {
		var block [12]byte
		data = data[copy(block[:], data):]
		for i := range state {
			state[i] += binary.LittleEndian.Uint32(block[4*i:])
		}
	}

	// Each block of 12 bytes but the last is followed by the step that Jenkins calls mix.
	for len(data) > 12 {
		absorb()
		for round, rotation := range [...]int{4, 6, 8, 16, 19, 4} {
			this, next, last := &state[round%3], &state[(round+1)%3], &state[(round+2)%3]
			*this -= *last
			*this ^= bits.RotateLeft32(*last, rotation)
			*last += *next
		}
	}

	absorb()

	// The last block, padded with zeros, is followed by his final step.
	for round, rotation := range [...]int{14, 11, 25, 16, 4, 14, 24} {
		this, last := &state[(round+2)%3], &state[(round+1)%3]
		*this ^= *last
		*this -= bits.RotateLeft32(*last, rotation)
	}
	return state[2]
}

// fletcher32 sums big-endian words of 16 bits, and the running sums of those.
func fletcher32(data []byte) uint32 {
	var sum, sumOfSums uint64
	for len(data) > 0 {
		// So few words cannot overflow the sums.
		run := data[:min(len(data), 1<<16)]
		data = data[len(run):]

		for ; len(run) >= 2; run = run[2:] {
			sum += uint64(binary.BigEndian.Uint16(run))
			sumOfSums += sum
		}
		if len(run) == 1 {
			sum += uint64(run[0]) << 8
			sumOfSums += sum
		}
		sum = fold(sum)
		sumOfSums = fold(sumOfSums)
	}
	return uint32(sumOfSums<<16 | sum)
}

// fold reduces n to 16 bits by adding the carry back in.
func fold(n uint64) uint64 {
	for n > 0xffff {
		n = n&0xffff + n>>16
	}
	return n
}
