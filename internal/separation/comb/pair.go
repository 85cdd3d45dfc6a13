package comb

import (
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/separation/lanes"
)

// Pair is two signals of one line, such as U and V, or the parts of a complex one.
type Pair [2][]float32

// NewPair returns two signals of n samples.
func NewPair(n int) Pair { return Pair{make([]float32, n), make([]float32, n)} }

func (p Pair) clear() {
	clear(p[0])
	clear(p[1])
}

// times returns the matrix that multiplies by a complex number.
func times(z complex64) [4]float32 { return [4]float32{real(z), -imag(z), imag(z), real(z)} }

// addTimes adds z times another.
func (p Pair) addTimes(other Pair, z complex64) {
	for i, weight := range times(z) {
		dsp.AddScaled(p[i/2], other[i%2], weight)
	}
}

func (p Pair) toward(other Pair, share []float32) {
	lanes.Toward(p[0], other[0], share)
	lanes.Toward(p[1], other[1], share)
}
