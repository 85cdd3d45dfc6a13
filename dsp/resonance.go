package dsp

import "math"

// Resonance is the second-order network (1 + j·zeroQ·F) / (1 + j·poleQ·F),
// where F = f/centre − centre/f. It peaks at the centre if poleQ is the larger.
type Resonance struct{ b0, b1, b2, a1, a2 float32 }

// NewResonance returns the bilinear transform of the network, matched to it in
// frequency and in width at the centre, which is in cycles per sample.
func NewResonance(centre, zeroQ, poleQ float64) Resonance {
	omega := 2 * math.Pi * centre
	sin, cos := math.Sincos(omega)
	terms := func(q float64) (c0, c1, c2 float64) {
		q *= sin / omega // the transform would narrow it by this much
		return 2*q + sin, -4 * q * cos, 2*q - sin
	}
	b0, b1, b2 := terms(zeroQ)
	a0, a1, a2 := terms(poleQ)
	return Resonance{float32(b0 / a0), float32(b1 / a0), float32(b2 / a0), float32(a1 / a0), float32(a2 / a0)}
}

// Apply sets dst to src filtered from rest. dst may be src.
func (r Resonance) Apply(dst, src []float32) {
	var x1, x2, y1, y2 float32
	for i, x := range src[:min(len(src), len(dst))] {
		y := r.b0*x + r.b1*x1 + r.b2*x2 - r.a2*y2 - r.a1*y1 + denormalGuard
		x1, x2, y1, y2, dst[i] = x, x1, y, y1, y
	}
}

// denormalGuard keeps a recursive filter from decaying into numbers so small
// that processors handle them slowly.
const denormalGuard = 1e-20
