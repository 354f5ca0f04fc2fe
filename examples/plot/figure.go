package main

import (
	"errors"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/internal/textio"
)

const (
	pageWidth vg.Length = 800
	margin    vg.Length = 12
	labelRoom vg.Length = 90  // to the left of the data
	keyRoom   vg.Length = 150 // to the right of it, if there is a key
)

// A figure is panels, one below the other.
type figure struct {
	panels []*panel
	runs   []*cases.Results // that have no panels yet
}

type panel struct {
	*plot.Plot
	height  vg.Length
	keyRoom vg.Length
	half    half
}

// A half says which part of the page's width a panel has. The data of a half is square.
type half int

const (
	wholeWidth half = iota
	leftHalf
	rightHalf
	keyHalf // the right half, with only a key
)

func (f *figure) addPanel(title, x, y string, height vg.Length) *panel {
	p := plot.New()
	p.Title.Text = cli.Safe(title)
	p.Title.Padding = 6

	p.X.Label.Text = cli.Safe(x)
	p.Y.Label.Text = cli.Safe(y)
	p.X.Tick.Marker = ticks{}
	p.Y.Tick.Marker = ticks{}

	p.Legend.Padding = 4
	p.Legend.Top = true
	p.Legend.Left = true

	for _, face := range []*font.Font{
		&p.Title.TextStyle.Font, &p.Legend.TextStyle.Font,
		&p.X.Label.TextStyle.Font, &p.X.Tick.Label.Font,
		&p.Y.Label.TextStyle.Font, &p.Y.Tick.Label.Font,
	} {
		face.Variant = "Sans"
	}

	added := &panel{Plot: p, height: height}
	f.panels = append(f.panels, added)
	return added
}

func (p *panel) addKey(label string, sample ...plot.Thumbnailer) {
	p.Legend.Add(cli.Safe(textio.Short(label, 24)), sample...)
	p.keyRoom = keyRoom
}

func withUnit(quantity, unit string) string {
	if unit == "" {
		return quantity
	}
	return quantity + " (" + unit + ")"
}

// widen returns a range with a share of it to spare at both ends. One that is a
// single number gets some room in any case.
func widen(low, high, share float64) (from, to float64) {
	room := (high - low) * share
	if size := max(math.Abs(low), math.Abs(high)); high-low <= size*1e-9 {
		room = max(size*0.1, 0.5)
	}
	return low - room, high + room
}

func (f *figure) write(w io.Writer, format string) error {
	if len(f.panels) == 0 {
		return errors.New("the files hold nothing to draw")
	}

	pageHeight := margin
	for _, p := range f.panels {
		pageHeight += p.advance()
	}
	page, err := draw.NewFormattedCanvas(pageWidth, pageHeight, format)
	if err != nil {
		return err
	}

	top := pageHeight - margin
	for _, p := range f.panels {
		p.drawAt(page, top)
		top -= p.advance()
	}
	_, err = page.WriteTo(w)
	return err
}

// advance returns how far below this panel's top the next one starts.
func (p *panel) advance() vg.Length {
	if p.half == leftHalf {
		return 0
	}
	return p.height + margin
}

func (p *panel) drawAt(page vg.Canvas, top vg.Length) {
	left, right := vg.Length(0), pageWidth-30
	switch p.half {
	case leftHalf:
		right = pageWidth / 2
	case rightHalf, keyHalf:
		left = pageWidth/2 - margin
	}
	frame := vg.Rectangle{
		Min: vg.Point{X: left + margin, Y: top - p.height},
		Max: vg.Point{X: right, Y: top},
	}
	canvas := draw.Canvas{Canvas: page, Rectangle: frame}

	if p.half == keyHalf {
		p.Legend.Draw(draw.Crop(canvas, labelRoom, 0, 0, -2*margin))
		return
	}

	// The panels' data line up, however wide their labels are.
	data := p.DataCanvas(canvas)
	dataLeft := max(left+labelRoom, data.Min.X)
	dataRight := right - p.keyRoom
	if p.half != wholeWidth {
		dataRight = dataLeft + data.Size().Y
	}
	canvas = draw.Crop(canvas, dataLeft-data.Min.X, dataRight-data.Max.X, 0, 0)

	p.Legend.XOffs = p.DataCanvas(canvas).Size().X + margin
	p.Draw(canvas)
}

// ticks are at round numbers, and with whole set at whole ones only.
type ticks struct{ whole bool }

func (t ticks) Ticks(low, high float64) []plot.Tick {
	const fewest, most = 4, 8

	power := math.Floor(math.Log10((high - low) / fewest))
	step := math.Pow(10, power)
	switch count := (high - low) / step; {
	case count > 2.5*most:
		step *= 5
	case count > most:
		step *= 2
	}
	if t.whole && step < 1 {
		step, power = 1, 0
	}

	var marks []plot.Tick
	for i := range most + 3 {
		// Adding 0 turns -0 into 0.
		value := (math.Ceil(low/step)+float64(i))*step + 0
		if value > high {
			break
		}

		label := strconv.FormatFloat(value, 'f', max(int(-power), 0), 64)
		if len(label) > 10 {
			label = strconv.FormatFloat(value, 'g', 10, 64)
		}
		marks = append(marks, plot.Tick{Value: value, Label: label})
	}
	return marks
}
