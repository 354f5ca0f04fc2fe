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
)

const width, margin vg.Length = 800, 12

// A figure is panels, one below the other.
type figure struct {
	panels []panel
	runs   []*cases.Results // that have no panels yet
}

type panel struct {
	*plot.Plot
	height vg.Length
	square bool // x and y have one scale
}

func (f *figure) addPanel(title, x, y string, height vg.Length) *panel {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = cli.Safe(title), cli.Safe(x), cli.Safe(y)
	p.X.Tick.Marker, p.Y.Tick.Marker = ticks{}, ticks{}
	p.Title.Padding, p.Legend.Padding, p.Legend.Top, p.Legend.Left = 6, 4, true, true
	for _, face := range []*font.Font{&p.Title.TextStyle.Font, &p.X.Label.TextStyle.Font, &p.Y.Label.TextStyle.Font, &p.X.Tick.Label.Font, &p.Y.Tick.Label.Font, &p.Legend.TextStyle.Font} {
		face.Variant = "Sans"
	}
	f.panels = append(f.panels, panel{Plot: p, height: height})
	return &f.panels[len(f.panels)-1]
}

// setRange shows low to high, with a share of that to spare at both ends.
func setRange(axis *plot.Axis, low, high, spare float64) {
	room := (high - low) * spare
	if size := max(math.Abs(low), math.Abs(high)); high-low <= size*1e-9 {
		room = max(size*0.1, 0.5)
	}
	axis.Min, axis.Max = low-room, high+room
}

func (f *figure) write(w io.Writer, format string) error {
	if len(f.panels) == 0 {
		return errors.New("the files hold nothing to draw")
	}
	height := margin
	for _, p := range f.panels {
		height += p.height + margin
	}
	canvas, err := draw.NewFormattedCanvas(width, height, format)
	if err != nil {
		return err
	}
	// The panels' data areas line up, however wide their labels are.
	const left, right = 90, width - 30
	top := height - margin
	for _, p := range f.panels {
		c := draw.Canvas{Canvas: canvas, Rectangle: vg.Rectangle{Min: vg.Point{X: margin, Y: top - p.height}, Max: vg.Point{X: right, Y: top}}}
		keyRight := p.keyWidth()
		data := p.DataCanvas(c)
		c = draw.Crop(c, max(left-data.Min.X, 0), right-keyRight-data.Max.X, 0, 0)
		if p.square {
			p.equalize(p.DataCanvas(c).Size())
		}
		p.Legend.XOffs = p.DataCanvas(c).Size().X + margin
		p.Draw(c)
		top -= p.height + margin
	}
	_, err = canvas.WriteTo(w)
	return err
}

// keyWidth is the room beside the data for a legend, if there is one.
func (p panel) keyWidth() vg.Length {
	if p.Legend.Rectangle(draw.Canvas{}).Size().X == 0 {
		return 0
	}
	return 150
}

func (p panel) equalize(size vg.Point) {
	scale := max((p.X.Max-p.X.Min)/float64(size.X), (p.Y.Max-p.Y.Min)/float64(size.Y))
	for axis, length := range map[*plot.Axis]vg.Length{&p.X: size.X, &p.Y: size.Y} {
		middle, half := (axis.Min+axis.Max)/2, scale*float64(length)/2
		axis.Min, axis.Max = middle-half, middle+half
	}
}

// ticks are at round numbers, and with whole set at whole ones only.
type ticks struct{ whole bool }

func (t ticks) Ticks(low, high float64) (marks []plot.Tick) {
	power := math.Floor(math.Log10((high - low) / 4))
	step := math.Pow(10, power)
	if n := (high - low) / step; n > 20 {
		step *= 5
	} else if n > 8 {
		step *= 2
	}
	if t.whole && step < 1 {
		step, power = 1, 0
	}
	for i := range 10 {
		value := (math.Ceil(low/step) + float64(i)) * step
		label := strconv.FormatFloat(value, 'f', max(int(-power), 0), 64)
		if len(label) > 10 {
			label = strconv.FormatFloat(value, 'g', 10, 64)
		}
		if value <= high {
			marks = append(marks, plot.Tick{Value: value, Label: label})
		}
	}
	return marks
}
