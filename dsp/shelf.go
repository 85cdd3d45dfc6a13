package dsp

import "math"

// Shelf is the first-order network (1 + jf/zero) / (1 + jf/pole), which gives
// pre-emphasis or, with its corners exchanged, de-emphasis.
type Shelf struct{ b0, b1, a1 float32 }

// NewShelf returns the bilinear transform of the network. Its corners are in
// cycles per sample, and should lie well below 0.5.
func NewShelf(zero, pole float64) Shelf {
	z, p := 1/(math.Pi*zero), 1/(math.Pi*pole)
	return Shelf{float32((1 + z) / (1 + p)), float32((1 - z) / (1 + p)), float32((1 - p) / (1 + p))}
}

// Apply filters x in place, as if it had always been at its first value.
func (s Shelf) Apply(x []float32) {
	if len(x) == 0 {
		return
	}
	in, out := x[0], x[0]
	for i, v := range x {
		out = s.b0*v + s.b1*in - s.a1*out
		in, x[i] = v, out
	}
}
