package picture

import (
	"github.com/cvbsgen/cvbsgen/dsp"
)

// Matrix names the luminance equation with which a video was made.
type Matrix int

// The matrices.
const (
	// AutoMatrix takes the one that the file names. Where it names none, as
	// Y4M never does, high definition is BT.709 and all else BT.601.
	AutoMatrix Matrix = iota
	BT601
	BT709
	BT2020
)

// forSize settles AutoMatrix by the size of the picture, as players do.
func (m Matrix) forSize(width, height int) Matrix {
	switch {
	case m != AutoMatrix:
		return m
	case width >= 1280 || height > 576:
		return BT709
	default:
		return BT601
	}
}

// matrixNamed reads ffmpeg's name for a matrix.
func matrixNamed(name string) Matrix {
	return map[string]Matrix{
		"bt470bg": BT601, "smpte170m": BT601, "fcc": BT601,
		"bt709": BT709, "smpte240m": BT709,
		"bt2020nc": BT2020, "bt2020c": BT2020,
	}[name]
}

// colourDifferences returns what a Pb of 1 and a Pr of 1 each add to a colour.
func (m Matrix) colourDifferences() (pb, pr Colour) {
	kr, kb := 0.299, 0.114
	switch m {
	case BT709:
		kr, kb = 0.2126, 0.0722
	case BT2020:
		kr, kb = 0.2627, 0.0593
	default:
	}
	kg, r, b := 1-kr-kb, 2*(1-kr), 2*(1-kb)
	return RGB(0, -kb*b/kg, b), RGB(r, -kr*r/kg, 0)
}

// converter turns a row of Y′, Pb and Pr into Y, U and V.
type converter struct {
	pb, pr Colour
	// doubler brings colour differences to every pixel. It is nil for BT.601,
	// whose luma is ours already.
	doubler *dsp.Resampler
}

func newConverter(m Matrix) converter {
	var c converter
	c.pb, c.pr = m.colourDifferences()
	if m != BT601 {
		c.doubler = dsp.NewInterpolator(4, 1)
	}
	return c
}

// gains returns the factors by which Pb and Pr are to be multiplied first. For
// BT.601 that is all there is to do.
func (c *converter) gains() [2]float64 {
	if c.doubler == nil {
		return [2]float64{c.pb.U, c.pr.V}
	}
	return [2]float64{1, 1}
}

func (c *converter) convert(row *Row) {
	if c.doubler == nil {
		return
	}
	space := row.borrow(len(row.U) + len(row.Y))
	half, full := space[:len(row.U)], space[len(row.U):]
	for i, pb := range row.U {
		pr := row.V[i]
		half[i] = float32(c.pb.Y)*pb + float32(c.pr.Y)*pr
		row.U[i] = float32(c.pb.U)*pb + float32(c.pr.U)*pr
		row.V[i] = float32(c.pb.V)*pb + float32(c.pr.V)*pr
	}
	c.doubler.Resample(full, half, dsp.Timebase{Start: -row.ChromaShift / 2, Step: 0.5})
	dsp.AddScaled(row.Y, full, 1)
}
