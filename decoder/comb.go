package decoder

import (
	"math"
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// comb is an adaptive line comb.
//
// After demodulation a line holds its chroma C, and luma detail L that has come
// along. On a line above or below with the same picture, C is the same but L is
// turned by ρ, the carrier's step between the two: about 180°, one line away in
// NTSC and two in PAL. So either neighbour z′ gives C = (z′ − ρz)/(1 − ρ).
//
// That holds only where the picture does not change from line to line. The comb
// weighs the two neighbours by how alike each is to this line, and where neither
// is, falls back on a narrow notch.
type comb struct {
	distance int
	smooth   *dsp.Resampler
}

func newComb(std standard.Standard) *comb {
	perLine := float64(std.QAM.Subcarrier.Frequency.Hertz() / std.Raster.LineRate.Hertz())
	// The nearest line with the same sign of V whose carrier is well turned.
	distance := len(std.QAM.VSwitch)
	if math.Abs(math.Remainder(float64(distance)*perLine, 1)) < 1.0/3 {
		distance *= 2
	}
	return &comb{distance, dsp.NewInterpolator(1, 4)}
}

// Unlikeness is in volts². floor is what noise may cause, and doubt the
// unlikeness at which a neighbour is worth as much as the notch.
const (
	floor = 0.01 * 0.01
	doubt = 0.07 * 0.07
)

func (c *comb) separate(w *worker, scans []scan, i int) {
	s := &scans[i]
	sides := [2]*scan{neighbour(scans, i, -c.distance), neighbour(scans, i, +c.distance)}
	raw, unlike, narrow := w.half[0], w.half[1], w.half[2]
	var turns, gains [2]complex64
	for k, side := range sides {
		turns[k] = complex64(cmplx.Rect(1, 2*math.Pi*(s.Carrier.Phase-side.Carrier.Phase)))
		if real(turns[k]) > 0.5 { // no help: the line itself, or one from across a break
			dsp.Fill(unlike[k], 1)
			continue
		}
		gains[k] = 1 / (1 - turns[k])
		unlikeness(raw[k], s, side, turns[k])
		c.smooth.Resample(unlike[k], raw[k], dsp.Timebase{Step: 1})
	}
	for k := range narrow {
		c.smooth.Resample(narrow[k], s.baseband[k], dsp.Timebase{Step: 1})
	}
	for x := range s.separated[0] {
		z := s.baseband.at(x)
		sum, weights := narrow.at(x), float32(1)
		for k, side := range sides {
			weight := doubt / (floor + unlike[k][x])
			weight *= weight
			sum, weights = sum+scale(times(side.baseband.at(x)-times(turns[k], z), gains[k]), weight), weights+weight
		}
		s.separated[0][x], s.separated[1][x] = real(sum)/weights, imag(sum)/weights
	}
}

// unlikeness measures how far two lines differ: in their coarse luma, and in
// what the carrier's band holds. If they are alike, the chroma and the luma
// detail that the comb finds there are seldom both large.
func unlikeness(dst []float32, s, side *scan, turn complex64) {
	a, b := s.composite, side.composite
	for x := 2; x < len(dst)-2; x++ {
		i := 2 * x
		// Three samples nearly cancel either subcarrier, and twice over do so well.
		luma := (a[i-2] - b[i-2] + a[i+2] - b[i+2] + 2*(a[i-1]-b[i-1]+a[i+1]-b[i+1]) + 3*(a[i]-b[i])) / 9
		z, other := s.baseband.at(x), side.baseband.at(x)
		detail, chroma := power(other-z), power(other-times(turn, z))
		dst[x] = luma*luma + min(detail, chroma)/4
	}
}

func (p pair) at(x int) complex64 { return complex(p[0][x], p[1][x]) }

// times multiplies in single precision, which Go's own operator does not.
func times(a, b complex64) complex64 {
	return complex(real(a)*real(b)-imag(a)*imag(b), real(a)*imag(b)+imag(a)*real(b))
}

func scale(z complex64, by float32) complex64 { return complex(by*real(z), by*imag(z)) }

func power(z complex64) float32 { return real(z)*real(z) + imag(z)*imag(z) }
