package pattern

import (
	"image"
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/picture"
)

// canvas paints on the pixel grid with soft edges, so that nothing rings or
// flickers. Its coordinates are in heights of the picture, from its centre,
// with y downwards.
type canvas struct {
	bench
	width, height int
	pixels        []picture.Colour
	xs, ys        dsp.Timebase // the coordinates of columns and rows
	edge          dsp.Edge
}

func newCanvas(b bench) *canvas {
	const rise = 2.2 // rows
	g := b.Raster.Grid
	left, right := g.Pixel(b.across(0)), g.Pixel(b.across(1))
	dx, dy := b.Raster.Aspect/(right-left), 1/float64(g.Rows)
	return &canvas{
		bench: b, width: g.Width, height: g.Rows, pixels: make([]picture.Colour, g.Width*g.Rows),
		xs:   dsp.Timebase{Start: -dx * (left + right) / 2, Step: dx},
		ys:   dsp.Timebase{Start: dy/2 - 0.5, Step: dy},
		edge: dsp.SineSquaredEdge(rise * dy),
	}
}

// box is a rectangle in the coordinates of a canvas.
type box struct{ left, top, right, bottom float64 }

// everywhere reaches beyond every side of the picture.
var everywhere = box{-2, -1, 2, 1}

// shader gives the colour at a point, and how much of the point it covers.
type shader func(x, y float64) (c picture.Colour, cover float64)

func solid(c picture.Colour) shader {
	return func(float64, float64) (picture.Colour, float64) { return c, 1 }
}

// within returns how much of a point lies between two soft edges.
func (c *canvas) within(x, from, to float64) float64 {
	return float64(c.edge.At(x-from) - c.edge.At(x-to))
}

func (c *canvas) paint(b box, shade shader) {
	left, right := c.edge.Span(c.xs, c.width, b.left, b.right)
	top, bottom := c.edge.Span(c.ys, c.height, b.top, b.bottom)
	for row := top; row < bottom; row++ {
		y := c.ys.At(row)
		down := c.within(y, b.top, b.bottom)
		for column := left; column < right; column++ {
			x := c.xs.At(column)
			colour, cover := shade(x, y)
			p := &c.pixels[row*c.width+column]
			*p = blend(*p, colour, cover*down*c.within(x, b.left, b.right))
		}
	}
}

func blend(under, over picture.Colour, cover float64) picture.Colour {
	return picture.Colour{
		Y: under.Y + cover*(over.Y-under.Y), U: under.U + cover*(over.U-under.U), V: under.V + cover*(over.V-under.V),
	}
}

// disc limits a shader to a circle about the centre.
func (c *canvas) disc(radius float64, shade shader) shader {
	return func(x, y float64) (picture.Colour, float64) {
		colour, cover := shade(x, y)
		return colour, cover * float64(c.edge.At(radius-math.Sqrt(x*x+y*y)))
	}
}

// stripes shares the width from left to right among shaders; the outer two run on.
func (c *canvas) stripes(left, right float64, shaders ...shader) shader {
	width := (right - left) / float64(len(shaders))
	return func(x, y float64) (picture.Colour, float64) {
		if len(shaders) == 1 {
			return shaders[0](x, y)
		}
		border := min(max(int(math.Round((x-left)/width)), 1), len(shaders)-1)
		before, _ := shaders[border-1](x, y)
		after, _ := shaders[border](x, y)
		return blend(before, after, float64(c.edge.At(x-left-float64(border)*width))), 1
	}
}

// rectangle returns the pixels whose centres lie in a box.
func (c *canvas) rectangle(b box) image.Rectangle {
	left, right := c.xs.Index(b.left, c.width), c.xs.Index(b.right, c.width)
	top, bottom := c.ys.Index(b.top, c.height), c.ys.Index(b.bottom, c.height)
	return image.Rect(left, top, right, bottom)
}

// frame halves the colour differences with a filter that does not ring.
func (c *canvas) frame() *picture.Frame {
	f := picture.NewFrame(c.Raster.Grid)
	for y := range c.height {
		src, dst := c.pixels[y*c.width:][:c.width], f.Slice(y)
		for x, p := range src {
			dst.Y[x] = float32(p.Y)
		}
		for i := range dst.U {
			p := blend(src[2*i], blend(src[max(2*i-1, 0)], src[2*i+1], 0.5), 0.5)
			dst.U[i], dst.V[i] = float32(p.U), float32(p.V)
		}
	}
	return f
}
