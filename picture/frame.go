package picture

import "github.com/cvbsgen/cvbsgen/standard"

// Frame is a picture held in memory as three planes, row after row, each row
// laid out as in a [Row] with no shift. As a [Source] it shows itself for ever.
type Frame struct {
	Width, Height int
	Y, U, V       []float32

	aspect float64 // of the image that was fitted into it
	shift  float64 // of chroma, in a copy of a frame of video
}

// NewFrame returns a black frame for a grid.
func NewFrame(g standard.Grid) *Frame {
	width, height := max(g.Width, 0), max(g.Rows, 0)
	return &Frame{
		Width: width, Height: height,
		Y: make([]float32, width*height), U: make([]float32, width/2*height), V: make([]float32, width/2*height),
	}
}

// copyOf returns a frame that holds a picture.
func copyOf(p Picture, g standard.Grid) *Frame {
	f := NewFrame(g)
	for y := range f.Height {
		row := f.Slice(y)
		p.Row(&row, y)
		f.shift = row.ChromaShift
	}
	return f
}

// Slice returns row y. It shares the frame's memory.
func (f *Frame) Slice(y int) Row {
	w, half := f.Width, f.Width/2
	return Row{Y: f.Y[y*w:][:w], U: f.U[y*half:][:half], V: f.V[y*half:][:half]}
}

// Rows implements [Picture].
func (f *Frame) Rows() int { return f.Height }

// Row implements [Picture].
func (f *Frame) Row(dst *Row, y int) {
	row := f.Slice(y)
	copy(dst.Y, row.Y)
	copy(dst.U, row.U)
	copy(dst.V, row.V)
	dst.ChromaShift = f.shift
}

// Field implements [Source].
func (f *Frame) Field(int64) (Picture, error) { return f, nil }
