package visimpl

import (
	"bufio"
	"io"
	"iter"
	"strconv"

	"github.com/simformats/simformats/internal/table"
	"github.com/simformats/simformats/internal/textio"
)

// WriteSpikes writes a row of GID,time for each spike, in constant memory, and
// stops at the first error. There is no header, and a time has no exponent, and
// just enough digits to be exact. Given [Spikes], it converts a table of
// any dialect into the one that ViSimpl reads.
//
// If whole times would be taken for GIDs when the table is read, the first is
// written with a decimal point.
func WriteSpikes(w io.Writer, spikes iter.Seq2[Spike, error]) error {
	out := bufio.NewWriterSize(&headWriter{Writer: w}, table.HeadBytes)
	for spike, err := range spikes {
		if err != nil {
			return err
		}
		if err := writeRow(out, spike.GID, spike.Time); err != nil {
			return err
		}
	}
	return out.Flush()
}

// A headWriter makes the head of a table of spikes unmistakable. Its first write must
// have all of the head.
type headWriter struct {
	io.Writer
	isPastHead bool
}

func (w *headWriter) Write(text []byte) (int, error) {
	if w.isPastHead {
		return w.Writer.Write(text)
	}
	w.isPastHead = true

	head := table.Unmistakable(text)
	n, err := w.Writer.Write(head)
	return max(0, len(text)-(len(head)-n)), err
}

// Write writes the activity as [WriteSpikes] does.
func (a *Activity) Write(w io.Writer) error {
	if err := a.checkShape(); err != nil {
		return err
	}

	return WriteSpikes(w, func(yield func(Spike, error) bool) {
		for spike := range a.All() {
			if !yield(spike, nil) {
				return
			}
		}
	})
}

// Write writes a row of GID,X,Y,Z for each particle, in GID order, and
// otherwise as [WriteSpikes] does.
func (n *Network) Write(w io.Writer) error {
	if err := n.checkShape(); err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 64<<10)
	for p := range n.ordered().All() {
		if err := writeRow(out, p.GID, p.X, p.Y, p.Z); err != nil {
			return err
		}
	}
	return out.Flush()
}

func writeRow(out *bufio.Writer, gid uint32, values ...float32) error {
	row := strconv.AppendUint(out.AvailableBuffer(), uint64(gid), 10)
	for _, v := range values {
		if !textio.IsFinite(float64(v)) {
			return notFinite(gid, v)
		}
		row = append(row, ',')
		row = strconv.AppendFloat(row, float64(v), 'f', -1, 32)
	}

	_, err := out.Write(append(row, '\n'))
	return err
}
