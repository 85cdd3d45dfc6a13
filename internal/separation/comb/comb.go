// Package comb is an adaptive line comb for PAL and NTSC.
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
package comb

import (
	"math"
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// The baseband that the comb takes is flat up to Pass, and has nothing from Stop on.
const (
	Pass = 1.2 * standard.Megahertz
	Stop = 2.8 * standard.Megahertz
)

// Line is a line on BT.601's grid.
type Line struct {
	Composite []float32 // in volts
	Baseband  Pair      // has a sample for every second one of Composite
	Phase     float64   // of the carrier, in cycles
	VSwitch   int
}

// Neighbours holds the lines above and below one. Where there is none, the line itself stands in.
type Neighbours struct {
	Turned   [2]Line // as far away as Distance says
	Adjacent [2]Line
}

// Distance returns how far away the nearest line is that has the same sign of V, and a
// carrier that is well turned. It is 0 where the carrier does not turn: with 228 cycles
// in a line, a comb would take all the chroma for luma.
func Distance(switchLines int, lineCycles float64) int {
	const still, wellTurned = 0.03, 0.3 // cycles
	switch turn := math.Abs(math.Remainder(float64(switchLines)*lineCycles, 1)); {
	case turn < still:
		return 0
	case turn < wellTurned && 2*turn > wellTurned:
		return 2 * switchLines
	default:
		return switchLines
	}
}

// Weights holds the weights of the evidence, which is in volts².
type Weights struct {
	SideByColour float32 // a change of colour against one of luma, in choosing a neighbour
	SideBias     float32 // keeps to both neighbours unless one is much the better
	NotchByLuma  float32 // a change of luma against fine detail, in choosing the notch
	EdgeByDetail float32 // fine detail against the slope of colour, in keeping the wide band
	EdgeByChange float32 // the same for a change of colour
}

// floor is the evidence that noise may cause.
const floor = 0.003 * 0.003

// Comb holds no signal, so goroutines may share one.
type Comb struct {
	Weights
	// narrow passes the narrow band. local averages the evidence over about a
	// microsecond, and long over several.
	narrow, local, long *dsp.Resampler
}

// New returns a comb with the fitted weights.
func New() *Comb {
	return &Comb{fitted, dsp.NewInterpolator(1, 5.75), dsp.NewInterpolator(1, 7.25), dsp.NewInterpolator(1, 32)}
}

// Scratch is one goroutine's space to work in. The zero Scratch is ready for use.
type Scratch struct {
	// luma and colour say how far a line differs from the one above and the one below.
	luma, colour                         Pair
	raw, notched, combed, shape, stripes Pair
}

func (s *Scratch) resize(n int) {
	if len(s.raw[0]) != n {
		for _, p := range []*Pair{&s.luma, &s.colour, &s.raw, &s.notched, &s.combed, &s.shape, &s.stripes} {
			*p = NewPair(n)
		}
	}
}

// Separate sets chroma to that part of a line's baseband.
func (c *Comb) Separate(chroma Pair, l *Line, around *Neighbours, s *Scratch) {
	s.resize(len(chroma[0]))
	c.combine(chroma, l, &around.Turned, s)
	for k := range chroma {
		c.narrow.Resample(s.notched[k], l.Baseband[k], everySample)
		c.narrow.Resample(s.combed[k], chroma[k], everySample)
	}
	c.findStripes(l, &around.Adjacent, s)
	c.refine(chroma, l, s)
}

// combine sets chroma to the comb's alone, and measures how far the lines differ.
func (c *Comb) combine(chroma Pair, l *Line, sides *[2]Line, s *Scratch) {
	var turns, gains [2]complex64
	for k := range sides {
		turns[k] = complex64(cmplx.Rect(1, 2*math.Pi*(l.Phase-sides[k].Phase)))
		if real(turns[k]) > 0.5 { // no help: the line itself, or one from across a break
			const huge = 1e3
			dsp.Fill(s.luma[k], huge)
			dsp.Fill(s.colour[k], huge)
			continue
		}
		gains[k] = 1 / (1 - turns[k])
		compare(s.raw, l, &sides[k], turns[k])
		c.local.Resample(s.luma[k], s.raw[0], everySample)
		c.local.Resample(s.colour[k], s.raw[1], everySample)
	}
	for x := range chroma[0] {
		above := s.luma[0][x] + c.SideByColour*s.colour[0][x]
		below := s.luma[1][x] + c.SideByColour*s.colour[1][x]
		common := floor + c.SideBias*lesser(above, below)
		z, ratio := l.Baseband.at(x), (above+common)/(below+common)
		share := 1 / (1 + ratio*ratio)
		chroma.set(x, scale(times(sides[0].Baseband.at(x)-times(turns[0], z), gains[0]), share)+
			scale(times(sides[1].Baseband.at(x)-times(turns[1], z), gains[1]), 1-share))
	}
}

// compare measures how far two lines differ: in their coarse luma, and in what the
// carrier's band holds. If they are alike, the chroma and the luma detail that the
// comb finds there are seldom both large.
func compare(dst Pair, l, side *Line, turn complex64) {
	a, b := l.Composite, side.Composite
	for x := 2; x < len(dst[0])-2; x++ {
		i := 2 * x
		// Three samples nearly cancel either subcarrier, and twice over do so well.
		luma := (a[i-2] - b[i-2] + a[i+2] - b[i+2] + 2*(a[i-1]-b[i-1]+a[i+1]-b[i+1]) + 3*(a[i]-b[i])) / 9
		z, other := l.Baseband.at(x), side.Baseband.at(x)
		dst[0][x], dst[1][x] = luma*luma, lesser(power(other-z), power(other-times(turn, z)))
	}
	dsp.Pad(dst[0], 2)
	dsp.Pad(dst[1], 2)
}

// findStripes looks for colour that the comb has left in luma. Between stripes of opposite hues a
// neighbour's chroma is turned just as luma would be. But the other line of the same stripe has this
// line's chroma for a long way, which a grating in luma has only at the carrier's very frequency.
func (c *Comb) findStripes(l *Line, adjacent *[2]Line, s *Scratch) {
	// The two lines of a grating differ by twice its power, on average. A stripe's may by a quarter of that.
	const match = 0.5
	for k := range adjacent {
		side, flip := &adjacent[k], float32(l.VSwitch*adjacent[k].VSwitch)
		if side.Phase == l.Phase {
			clear(s.stripes[k])
			continue
		}
		for x := range s.raw[0] {
			other := complex(side.Baseband[0][x], flip*side.Baseband[1][x])
			s.raw[0][x] = match*power(s.notched.at(x)-s.combed.at(x)) - power(other-l.Baseband.at(x))
		}
		c.long.Resample(s.stripes[k], s.raw[0], everySample)
		dsp.Limit(s.stripes[k], 0, math.MaxFloat32)
	}
}

// refine weighs the narrow band of the chroma, and the rest.
func (c *Comb) refine(chroma Pair, l *Line, s *Scratch) {
	n, detail, slope := len(chroma[0]), s.shape[0], s.shape[1]
	for x := 1; x < n-1; x++ {
		s.raw[0][x], s.raw[1][x] = power(l.Baseband.at(x)-s.notched.at(x)), power(s.combed.at(x+1)-s.combed.at(x-1))
	}
	for k := range s.shape {
		dsp.Pad(s.raw[k], 1)
		c.local.Resample(s.shape[k], s.raw[k], everySample)
	}
	const certain = 100 // the weight of a stripe, which is seldom found in error
	for x := range n {
		change := c.NotchByLuma*lesser(s.luma[0][x], s.luma[1][x]) + certain*(s.stripes[0][x]+s.stripes[1][x])
		against := c.EdgeByDetail*detail[x] + c.EdgeByChange*lesser(s.colour[0][x], s.colour[1][x])
		edge, z := slope[x]+floor/10, s.combed.at(x)
		notch, wide := change/(change+detail[x]+floor/3), edge/(edge+against)
		chroma.set(x, z+scale(s.notched.at(x)-z, notch)+scale(chroma.at(x)-z, wide))
	}
}

var everySample = dsp.Timebase{Step: 1}
