// Package picture holds what a signal shows: the frame type, and the sources
// that read stills and video and fit them to a raster.
package picture

import (
	"github.com/cvbsgen/cvbsgen/standard"
)

// Source supplies the picture of each field of a signal.
type Source interface {
	// Field returns the picture for field n, counted from 0 at the start of
	// the signal, or io.EOF if the source has ended by then. n may skip ahead
	// but never goes back. The picture is valid until the next call.
	Field(n int64) (Picture, error)
}

// Picture is an image on the pixel grid of a raster. It has the rows of a
// whole frame, of which one field shows every second. Several goroutines may
// read it at once.
type Picture interface {
	// Rows returns the number of rows, which is the raster's Grid.Rows.
	Rows() int
	// Row fills dst with row y, counted from the top.
	Row(dst *Row, y int)
}

// Waveform is a picture that is defined at every instant, and so can be
// sampled with no pixels in between. Its edges are already shaped.
type Waveform interface {
	Picture
	// Trace fills dst with one signal of row y, at the times from, from+step
	// and so on after 0H.
	Trace(dst []float32, signal Mix, y int, from, step standard.Seconds)
}

// Colour is a gamma-corrected colour. Y runs from 0 at black to 1 at white;
// U and V are the weighted colour differences, on the same scale.
type Colour struct{ Y, U, V float64 }

// RGB returns the colour with the given components, each from 0 to 1.
func RGB(r, g, b float64) Colour {
	y := standard.LumaR*r + standard.LumaG*g + standard.LumaB*b
	return Colour{y, standard.WeightU * (b - y), standard.WeightV * (r - y)}
}

// RGB returns the components of the colour, which may lie outside 0 to 1.
func (c Colour) RGB() (r, g, b float64) {
	r, b = c.Y+c.V/standard.WeightV, c.Y+c.U/standard.WeightU
	return r, (c.Y - standard.LumaR*r - standard.LumaB*b) / standard.LumaG, b
}

// Mix names a signal by the weights that Y, U and V have in it.
type Mix struct{ Y, U, V float64 }

// Of returns the level of the signal for a colour.
func (m Mix) Of(c Colour) float64 { return m.Y*c.Y + m.U*c.U + m.V*c.V }

// Row is one row of pixels in the units of [Colour]. U and V have half as many
// samples as Y.
type Row struct {
	Y, U, V []float32
	// ChromaShift is how many pixels U and V lie to the right of the even pixels,
	// where BT.601 has them. Video keeps its own siting, to spare it a filter.
	ChromaShift float64

	scratch []float32
}

// NewRow returns a black row of an even number of pixels.
func NewRow(width int) *Row {
	return &Row{Y: make([]float32, width), U: make([]float32, width/2), V: make([]float32, width/2)}
}

func (r *Row) planes() [3][]float32 { return [3][]float32{r.Y, r.U, r.V} }

// borrow returns working space that lasts until the next call.
func (r *Row) borrow(n int) []float32 {
	if len(r.scratch) < n {
		r.scratch = make([]float32, n)
	}
	return r.scratch[:n]
}
