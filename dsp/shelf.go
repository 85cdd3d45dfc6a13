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
	in, out, squared := x[0], x[0], s.a1*s.a1
	// Taking two samples in a step halves the chain of results that wait for each other.
	for ; len(x) >= 2; x = x[2:] {
		first, second := s.b0*x[0]+s.b1*in, s.b0*x[1]+s.b1*x[0]
		in, x[0] = x[1], first-s.a1*out
		out = (second - s.a1*first + denormalGuard) + squared*out
		x[1] = out
	}
	if len(x) > 0 {
		x[0] = s.b0*x[0] + s.b1*in - s.a1*out
	}
}
