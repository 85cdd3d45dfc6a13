package decoder

import (
	"math"
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// comb is an adaptive line comb.
//
// After demodulation a line holds its chroma C, and luma detail L that has come
// along. On a line above or below with the same picture, C is the same but L is
// turned by ρ, the carrier's step between the two: about 180°, one line away in
// NTSC and two in PAL. So either neighbour z′ gives C = (z′ − ρz)/(1 − ρ).
//
// That holds only where the picture does not change from line to line, so the comb
// weighs the two neighbours by how alike each is to this line. It then splits the
// result at the edge of a narrow band. Within the band it gives way to a notch where
// neither neighbour is alike and the line has no fine detail. Outside the band it keeps
// only what comes with an edge of colour, since the rest is diagonal detail of luma.
type comb struct {
	switchLines int // after which V has the same sign
	// narrow passes the narrow band, and local averages the evidence around a sample.
	narrow, local *dsp.Resampler
}

func newComb(std standard.Standard) *comb {
	return &comb{len(std.QAM.VSwitch), dsp.NewInterpolator(1, 5.75), dsp.NewInterpolator(1, 7.25)}
}

// distance returns how far away the nearest line is that has the same sign of V, and a
// carrier that is well turned. It is 0 without a comb, and where the carrier does not
// turn: with 228 cycles in a line, a comb would take all the chroma for luma.
func (c *comb) distance(f *receiver.Field) int {
	const still, wellTurned = 0.03, 0.3 // cycles
	if c == nil {
		return 0
	}
	switch turn := math.Abs(math.Remainder(float64(c.switchLines)*f.Cycles, 1)); {
	case turn < still:
		return 0
	case turn < wellTurned && 2*turn > wellTurned:
		return 2 * c.switchLines
	default:
		return c.switchLines
	}
}

// The weights of the evidence, which is in volts². They were fitted to photographs and
// patterns; docs/reference/comparison.md has the result.
const (
	floor = 0.003 * 0.003 // what noise may cause

	sideByColour  = 7.5   // a change of colour against one of luma, in choosing a neighbour
	sideBias      = 3     // keeps to both neighbours unless one is much the better
	notchByLuma   = 0.06  // a change of luma against fine detail, in choosing the notch
	notchByColour = 0.001 // the same for a change of colour
	edgeByDetail  = 0.5   // fine detail against the slope of colour, in keeping the wide band
)

// changes holds how far a line differs from the one above and the one below.
type changes struct{ luma, colour pair }

func (c *comb) separate(w *worker, scans []scan, i, distance int) {
	s := &scans[i]
	differs := changes{w.half[0], s.colour} // scratch space: nothing else needs these yet
	c.combine(w.half[1], s, [2]*scan{neighbour(scans, i, -distance), neighbour(scans, i, +distance)}, differs)
	c.refine(w, s, differs)
}

// combine sets the scan's separated chroma to the comb's alone, and fills in differs.
func (c *comb) combine(scratch pair, s *scan, sides [2]*scan, differs changes) {
	var turns, gains [2]complex64
	for k, side := range sides {
		turns[k] = complex64(cmplx.Rect(1, 2*math.Pi*(s.Carrier.Phase-side.Carrier.Phase)))
		if real(turns[k]) > 0.5 { // no help: the line itself, or one from across a break
			const huge = 1e3
			dsp.Fill(differs.luma[k], huge)
			dsp.Fill(differs.colour[k], huge)
			continue
		}
		gains[k] = 1 / (1 - turns[k])
		compare(scratch, s, side, turns[k])
		c.local.Resample(differs.luma[k], scratch[0], everySample)
		c.local.Resample(differs.colour[k], scratch[1], everySample)
	}
	for x := range s.separated[0] {
		above := differs.luma[0][x] + sideByColour*differs.colour[0][x]
		below := differs.luma[1][x] + sideByColour*differs.colour[1][x]
		common := floor + sideBias*lesser(above, below)
		z, ratio := s.baseband.at(x), (above+common)/(below+common)
		share := 1 / (1 + ratio*ratio)
		s.separated.set(x, scale(times(sides[0].baseband.at(x)-times(turns[0], z), gains[0]), share)+
			scale(times(sides[1].baseband.at(x)-times(turns[1], z), gains[1]), 1-share))
	}
}

// compare measures how far two lines differ: in their coarse luma, and in what the
// carrier's band holds. If they are alike, the chroma and the luma detail that the
// comb finds there are seldom both large.
func compare(dst pair, s, side *scan, turn complex64) {
	a, b := s.composite, side.composite
	for x := 2; x < len(dst[0])-2; x++ {
		i := 2 * x
		// Three samples nearly cancel either subcarrier, and twice over do so well.
		luma := (a[i-2] - b[i-2] + a[i+2] - b[i+2] + 2*(a[i-1]-b[i-1]+a[i+1]-b[i+1]) + 3*(a[i]-b[i])) / 9
		z, other := s.baseband.at(x), side.baseband.at(x)
		dst[0][x], dst[1][x] = luma*luma, lesser(power(other-z), power(other-times(turn, z)))
	}
	dsp.Pad(dst[0], 2)
	dsp.Pad(dst[1], 2)
}

// refine weighs the narrow band of the separated chroma, and the rest.
func (c *comb) refine(w *worker, s *scan, differs changes) {
	n := len(s.separated[0])
	raw, notched := w.half[1], w.half[2]
	combed, detail, slope := pair{w.wide[0][:n], w.wide[1][:n]}, w.wide[0][n:], w.wide[1][n:]
	for k := range notched {
		c.narrow.Resample(notched[k], s.baseband[k], everySample)
		c.narrow.Resample(combed[k], s.separated[k], everySample)
	}
	for x := 1; x < n-1; x++ {
		raw[0][x], raw[1][x] = power(s.baseband.at(x)-notched.at(x)), power(combed.at(x+1)-combed.at(x-1))
	}
	for k, evidence := range [][]float32{detail, slope} {
		dsp.Pad(raw[k], 1)
		c.local.Resample(evidence, raw[k], everySample)
	}
	for x := range n {
		lumaChange := lesser(differs.luma[0][x], differs.luma[1][x])
		colourChange := lesser(differs.colour[0][x], differs.colour[1][x])
		change := notchByLuma*lumaChange + notchByColour*colourChange
		edge, z := slope[x]+floor/10, combed.at(x)
		notch, wide := change/(change+detail[x]+floor/3), edge/(edge+edgeByDetail*detail[x])
		s.separated.set(x, z+scale(notched.at(x)-z, notch)+scale(s.separated.at(x)-z, wide))
	}
}

var everySample = dsp.Timebase{Step: 1}

// lesser is min for numbers that are not negative, without its cost for NaN.
func lesser(a, b float32) float32 {
	return math.Float32frombits(min(math.Float32bits(a), math.Float32bits(b)))
}

func (p *pair) set(x int, z complex64) { p[0][x], p[1][x] = real(z), imag(z) }

func (p *pair) at(x int) complex64 { return complex(p[0][x], p[1][x]) }

// times multiplies in single precision, which Go's own operator does not.
func times(a, b complex64) complex64 {
	return complex(real(a)*real(b)-imag(a)*imag(b), real(a)*imag(b)+imag(a)*real(b))
}

func scale(z complex64, by float32) complex64 { return complex(by*real(z), by*imag(z)) }

func power(z complex64) float32 { return real(z)*real(z) + imag(z)*imag(z) }
