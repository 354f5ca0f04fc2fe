package hdf5

import "errors"

// bestLZF is how many times LZF can shrink data: three bytes repeat up to 264.
const bestLZF = 88

var errBadLZF = errors.New("its lzf data is damaged")

// expandLZF decodes LZF, h5py's own compression, into out, and returns what it has filled.
func expandLZF(out, in []byte) ([]byte, error) {
	size := 0
	for len(in) > 0 {
		// The top three bits of a control byte are the length of a repeat. With 0,
		// the other five count the literal bytes that follow.
		length, low := int(in[0]>>5), int(in[0]&0x1f)
		in = in[1:]

		if length == 0 {
			count := low + 1
			if count > len(in) || count > len(out)-size {
				return nil, errBadLZF
			}
			size += copy(out[size:], in[:count])
			in = in[count:]
			continue
		}

		// The longest length is continued in a further byte. Then the distance is.
		if length == 7 && len(in) > 0 {
			length += int(in[0])
			in = in[1:]
		}
		if len(in) == 0 {
			return nil, errBadLZF
		}
		from := size - (low<<8 | int(in[0])) - 1
		end := size + length + 2
		in = in[1:]
		if from < 0 || end > len(out) {
			return nil, errBadLZF
		}

		// A repeat may overlap itself, so each copy can take only what is there already.
		for size < end {
			size += copy(out[size:end], out[from:size])
		}
	}
	return out[:size], nil
}
