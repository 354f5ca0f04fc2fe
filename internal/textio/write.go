package textio

import "io"

// Write writes all of data, and reports a writer that takes less in silence.
func Write(w io.Writer, data []byte) error {
	n, err := w.Write(data)
	if err == nil && n < len(data) {
		return io.ErrShortWrite
	}
	return err
}
