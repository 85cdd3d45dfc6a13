package wiener

import (
	"github.com/cvbsgen/cvbsgen/internal/separation/lanes"
)

const (
	hopLines  = tileLines / 2
	hopPixels = tileWidth / 2
)

// Field is one field, with each line transformed across, and the chroma that has been found in it.
// Goroutines may work on different lines at once.
type Field struct {
	parity int
	noise  float32

	// Each has tileWidth vectors for a line, after hopLines of nothing above the picture.
	composite, chroma []lanes.Vector
	carriers          []complex64
	weight            float32 // the sum of those with which chroma has been added
}

// NewField returns a field with room for so many lines.
func NewField(lines int) *Field {
	lines = ((lines+hopLines-1)/hopLines + 2) * hopLines
	return &Field{
		composite: make([]lanes.Vector, lines*tileWidth),
		chroma:    make([]lanes.Vector, lines*tileWidth),
		carriers:  make([]complex64, lines),
	}
}

// strips returns the number of rows of tiles.
func (f *Field) strips() int { return len(f.carriers)/hopLines - 1 }

func line(all []lanes.Vector, y int) []lanes.Vector { return all[(hopLines+y)*tileWidth:][:tileWidth] }

// Reset makes it another field, which has no lines yet. Those that it is not given count for nothing.
// parity is 0 if it has the even rows of the frame, and 1 if it has the odd ones. noise is roughly
// the variance of its noise, in volts².
func (f *Field) Reset(parity int, noise float32) {
	f.parity, f.noise, f.weight = parity, noise, 0
	clear(f.carriers)
}

// SetLine takes Width samples of line y, in volts, and the phase of the carrier at a
// sample that is the same for all lines, in cycles.
func (f *Field) SetLine(y int, samples []float32, phase float64) {
	var tiles [tileWidth]lanes.Vector
	for x := range hopPixels {
		first, second := &tiles[x], &tiles[x+hopPixels]
		for i := range first {
			first[i] = samples[i*hopPixels+x]
		}
		copy(second[:], first[1:])
		second[lanes.Count-1] = samples[lanes.Count*hopPixels+x]
	}
	across.Multiply(lanes.Dense(line(f.composite, y)), lanes.Dense(tiles[:]))
	clear(line(f.chroma, y))
	f.carriers[hopLines+y] = complex64(turn(phase))
}

// Separated reports whether any tile has added its chroma.
func (f *Field) Separated() bool { return f.weight > 0 }

// AtEnd reports whether the field is at the end of its only tile, where motion is hardest to follow.
func (f *Field) AtEnd() bool { return f.weight < trust(Fields/2)/2 }

// Chroma sets dst to the Width samples of line y's chroma, still on its carrier.
// It fades in and out over the first and last half of Margin.
func (f *Field) Chroma(dst []float32, y int) {
	var tiles [tileWidth]lanes.Vector
	acrossBack.Multiply(lanes.Dense(tiles[:]), lanes.Dense(line(f.chroma, y)))
	dst, gain := dst[:Width], 1/f.weight
	for x := range hopPixels {
		var before float32
		for i, first := range &tiles[x] {
			dst[i*hopPixels+x], before = gain*(first+before), tiles[x+hopPixels][i]
		}
		dst[lanes.Count*hopPixels+x] = gain * before
	}
}
