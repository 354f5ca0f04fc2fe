// Package drawing lays out the pictures of the example programs.
package drawing

import (
	"errors"
	"image/color"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/simformats/simformats/examples/internal/cli"
)

const (
	pageWidth vg.Length = 800
	margin    vg.Length = 12
	labelRoom vg.Length = 90  // to the left of the data
	keyRoom   vg.Length = 150 // to the right of it, if there is a key
)

// Hues are the colours of curves and subsets. After the first, they are from Okabe
// and Ito's set, which the colour-blind can tell apart.
var Hues = []color.NRGBA{
	{R: 0x14, G: 0x3d, B: 0x73, A: 0xff},
	{R: 0xd5, G: 0x5e, B: 0x00, A: 0xff},
	{R: 0x00, G: 0x9e, B: 0x73, A: 0xff},
	{R: 0xcc, G: 0x79, B: 0xa7, A: 0xff},
	{R: 0x56, G: 0xb4, B: 0xe9, A: 0xff},
	{R: 0xe6, G: 0x9f, B: 0x00, A: 0xff},
	{R: 0x00, G: 0x00, B: 0x00, A: 0xff},
	{R: 0x8c, G: 0x56, B: 0x2b, A: 0xff},
}

// A Figure is panels, one below the other.
type Figure struct {
	panels []*Panel
}

// A Panel is one pair of axes.
type Panel struct {
	*plot.Plot
	KeyRoom vg.Length // to the right of the data
	Half    Half
	height  vg.Length
}

// A Half says which part of the page's width a panel has. The data of a half is square.
type Half int

// The parts of the width.
const (
	WholeWidth Half = iota
	LeftHalf
	RightHalf
	KeyHalf // the right half, with only a key
)

// AddPanel adds a panel below the others, with the labels of its axes.
func (f *Figure) AddPanel(title, x, y string, height vg.Length) *Panel {
	p := plot.New()
	p.Title.Text = cli.Safe(title)
	p.Title.Padding = 6

	p.X.Label.Text = cli.Safe(x)
	p.Y.Label.Text = cli.Safe(y)
	p.X.Tick.Marker = Ticks{}
	p.Y.Tick.Marker = Ticks{}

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

	added := &Panel{Plot: p, height: height}
	f.panels = append(f.panels, added)
	return added
}

// AddKey adds a line to the panel's key.
func (p *Panel) AddKey(label string, sample ...plot.Thumbnailer) {
	p.Legend.Add(cli.Safe(shorten(label)), sample...)
	p.KeyRoom = keyRoom
}

// shorten cuts a long label in the middle, since labels often differ only at their end.
func shorten(label string) string {
	const half = 12
	letters := []rune(label)
	if len(letters) <= 2*half {
		return label
	}
	return string(letters[:half]) + "…" + string(letters[len(letters)-half:])
}

// WithUnit returns the label of an axis, such as "time (ms)".
func WithUnit(quantity, unit string) string {
	if unit == "" {
		return quantity
	}
	return quantity + " (" + unit + ")"
}

// Widen returns a range with a share of it to spare at both ends. One that is a
// single number gets some room in any case.
func Widen(low, high, share float64) (from, to float64) {
	room := (high - low) * share
	if size := max(math.Abs(low), math.Abs(high)); high-low <= size*1e-9 {
		room = max(size*0.1, 0.5)
	}
	return low - room, high + room
}

// Write draws the figure in the format "svg" or "png".
func (f *Figure) Write(w io.Writer, format string) error {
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
func (p *Panel) advance() vg.Length {
	if p.Half == LeftHalf {
		return 0
	}
	return p.height + margin
}

func (p *Panel) drawAt(page vg.Canvas, top vg.Length) {
	left, right := vg.Length(0), pageWidth-30
	switch p.Half {
	case LeftHalf:
		right = pageWidth / 2
	case RightHalf, KeyHalf:
		left = pageWidth/2 - margin
	}
	frame := vg.Rectangle{
		Min: vg.Point{X: left + margin, Y: top - p.height},
		Max: vg.Point{X: right, Y: top},
	}
	canvas := draw.Canvas{Canvas: page, Rectangle: frame}

	if p.Half == KeyHalf {
		p.Legend.Draw(draw.Crop(canvas, labelRoom, 0, 0, -2*margin))
		return
	}

	// The panels' data line up, however wide their labels are.
	data := p.DataCanvas(canvas)
	dataLeft := max(left+labelRoom, data.Min.X)
	dataRight := right - p.KeyRoom
	if p.Half != WholeWidth {
		dataRight = dataLeft + data.Size().Y
	}
	canvas = draw.Crop(canvas, dataLeft-data.Min.X, dataRight-data.Max.X, 0, 0)

	p.Legend.XOffs = p.DataCanvas(canvas).Size().X + margin
	p.Draw(canvas)
}

// Ticks are at round numbers, and with Whole set at whole ones only.
type Ticks struct{ Whole bool }

// Ticks returns the marks of an axis from low to high.
func (t Ticks) Ticks(low, high float64) []plot.Tick {
	const fewest, most = 4, 8

	power := math.Floor(math.Log10((high - low) / fewest))
	step := math.Pow(10, power)
	switch count := (high - low) / step; {
	case count > 2.5*most:
		step *= 5
	case count > most:
		step *= 2
	}
	if t.Whole && step < 1 {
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
