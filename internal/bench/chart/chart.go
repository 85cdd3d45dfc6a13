// Package chart gives the project's plots one look.
package chart

import (
	"image"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// DPI is the resolution of every picture.
const DPI = 96

// The colours of a chart.
var (
	Trace  = color.NRGBA{0, 70, 130, 255}
	Marker = color.NRGBA{190, 60, 20, 255}
	Faint  = color.NRGBA{222, 222, 222, 255}
)

// Series returns the colour of one of several curves.
func Series(i int) color.Color {
	colours := []color.Color{
		Trace,
		Marker,
		color.NRGBA{20, 140, 70, 255},
		color.NRGBA{150, 70, 170, 255},
		color.NRGBA{200, 150, 0, 255},
	}
	return colours[i%len(colours)]
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// New returns an empty plot with a grid.
func New(title, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, xLabel, yLabel
	p.Title.TextStyle.Font, p.Title.Padding, p.Legend.TextStyle.Font = sans(13), 8, sans(11)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Padding, axis.Label.Padding = sans(12), sans(11), 0, 4
		axis.Tick.Marker = Ticks(10)
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = Faint, Faint
	p.Add(grid)
	return p
}

// Ticks marks an axis in steps of 1, 2 or 5 times a power of ten, at most so many times.
type Ticks int

// Ticks implements plot.Ticker.
func (t Ticks) Ticks(low, high float64) (ticks []plot.Tick) {
	least := (high - low) / float64(t+1)
	decade := math.Floor(math.Log10(least))
	step := math.Pow(10, decade)
	for _, factor := range []float64{2, 2.5, 2} {
		if step < least {
			step *= factor
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	for i := math.Ceil(low / step); i*step <= high; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: strconv.FormatFloat(i*step+0, 'f', decimals, 64)})
	}
	return ticks
}

// Curve is a plotter that joins up points. Unlike plotter.Line it leaves the axes alone.
type Curve struct {
	Points plotter.XYs
	Colour color.Color
	Dashed bool
	Dots   bool // draws the points instead
}

// Plot implements plot.Plotter.
func (k Curve) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	points := make([]vg.Point, len(k.Points))
	for i, point := range k.Points {
		points[i] = vg.Point{X: x(point.X), Y: y(point.Y)}
		if k.Dots {
			c.DrawGlyph(draw.GlyphStyle{Color: k.Colour, Radius: 2, Shape: draw.CircleGlyph{}}, points[i])
		}
	}
	if !k.Dots {
		c.StrokeLines(k.style(), c.ClipLinesXY(points)...)
	}
}

func (k Curve) style() draw.LineStyle {
	style := draw.LineStyle{Color: k.Colour, Width: 0.9}
	if k.Dashed {
		style.Width, style.Dashes = 0.6, []vg.Length{4, 3}
	}
	return style
}

// Thumbnail implements plot.Thumbnailer, for a legend.
func (k Curve) Thumbnail(c *draw.Canvas) {
	c.StrokeLine2(k.style(), c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
}

// Rule returns a dashed line between two points.
func Rule(x0, y0, x1, y1 float64) Curve {
	return Curve{Points: plotter.XYs{{X: x0, Y: y0}, {X: x1, Y: y1}}, Colour: Marker, Dashed: true}
}

// Label is a plotter that writes a word. Its alignment runs from 0, for text
// that begins at the point, to −1 for text that ends there.
type Label struct {
	Text           string
	X, Y           float64
	AlignX, AlignY float64
}

// Plot implements plot.Plotter.
func (l Label) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	style := text.Style{
		Color:   Marker,
		Font:    sans(10),
		XAlign:  text.XAlignment(l.AlignX),
		YAlign:  text.YAlignment(l.AlignY),
		Handler: p.TextHandler,
	}
	if at := (vg.Point{X: x(l.X), Y: y(l.Y)}); c.Contains(at) {
		c.FillText(style, at, l.Text)
	}
}

// Limit sets the ranges of a plot's axes.
func Limit(p *plot.Plot, left, right, bottom, top float64) {
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = left, right, bottom, top
}

// Render draws plots one above the other, in a picture of so many pixels.
func Render(width, height int, plots ...*plot.Plot) image.Image {
	const margin = 12
	canvas := vgimg.NewWith(vgimg.UseDPI(DPI), vgimg.UseWH(vg.Length(width)*vg.Inch/DPI, vg.Length(height)*vg.Inch/DPI))
	rows := make([][]*plot.Plot, len(plots))
	for i, p := range plots {
		rows[i] = []*plot.Plot{p}
	}
	tiles := draw.Tiles{
		Rows: len(plots), Cols: 1,
		PadTop: margin, PadBottom: margin, PadLeft: margin, PadRight: 2 * margin, PadY: margin,
	}
	for i, row := range plot.Align(rows, tiles, draw.New(canvas)) {
		plots[i].Draw(row[0])
	}
	return canvas.Image()
}
