package scope

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"github.com/cvbsgen/cvbsgen/internal/bench/chart"
)

// phosphor is a plotter on which traces add up, as they do on a tube: it is
// darkest where the beam dwells.
type phosphor func(beam *beam)

// beam draws on a phosphor, in the units of the plot's axes.
type beam struct {
	x, y          plot.Axis
	width, height int
	energy        []float32
	lastX, lastY  float64
	lit           bool
}

// lift ends a trace.
func (b *beam) lift() { b.lit = false }

// to moves the beam on. Every move takes the same time, however long it is.
func (b *beam) to(x, y float64) {
	x, y = b.x.Norm(x)*float64(b.width), (1-b.y.Norm(y))*float64(b.height)
	if length := math.Hypot(x-b.lastX, y-b.lastY); b.lit && length < float64(4*b.height) {
		steps := math.Ceil(length + 0.01)
		for i := 0.5; i < steps; i++ {
			b.spot(b.lastX+(x-b.lastX)*i/steps, b.lastY+(y-b.lastY)*i/steps, float32(1/steps))
		}
	}
	b.lastX, b.lastY, b.lit = x, y, true
}

// spot shares energy among the four pixels around a point.
func (b *beam) spot(x, y float64, energy float32) {
	x, y = x-0.5, y-0.5
	if !(x >= 0 && y >= 0 && x < float64(b.width-1) && y < float64(b.height-1)) {
		return
	}
	i, right, down := int(y)*b.width+int(x), float32(x-math.Floor(x)), float32(y-math.Floor(y))
	b.energy[i] += energy * (1 - right) * (1 - down)
	b.energy[i+1] += energy * right * (1 - down)
	b.energy[i+b.width] += energy * (1 - right) * down
	b.energy[i+b.width+1] += energy * right * down
}

// Plot implements plot.Plotter.
func (p phosphor) Plot(c draw.Canvas, plt *plot.Plot) {
	b := &beam{x: plt.X, y: plt.Y, width: int(c.Size().X.Dots(chart.DPI)), height: int(c.Size().Y.Dots(chart.DPI))}
	b.energy = make([]float32, b.width*b.height)
	p(b)
	lit := slices.DeleteFunc(slices.Clone(b.energy), func(e float32) bool { return e == 0 })
	if len(lit) == 0 {
		return
	}
	slices.Sort(lit)
	typical := float64(lit[len(lit)*3/4])
	img := image.NewNRGBA(image.Rect(0, 0, b.width, b.height))
	for i, e := range b.energy {
		density := 1 - math.Exp(-0.8*math.Sqrt(float64(e)/typical))
		ink := chart.Trace
		ink.A = uint8(255 * density)
		img.SetNRGBA(i%b.width, i/b.width, ink)
	}
	c.DrawImage(c.Rectangle, img)
}
