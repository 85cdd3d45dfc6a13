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
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/separation/lanes"
	"github.com/cvbsgen/cvbsgen/standard"
)

// The baseband that the comb takes is flat up to Pass, and has nothing from Stop on.
const (
	Pass = 1.2 * standard.Megahertz
	Stop = 2.8 * standard.Megahertz
)

// Line is a line on BT.601's grid.
type Line struct {
	Coarse   []float32 // as SetCoarse makes it
	Baseband Pair      // in volts, with a sample for every second pixel
	Phase    float64   // of the carrier, in cycles
	VSwitch  int
}

// SetCoarse sets dst to the luma of a composite line, roughly, at every second pixel.
func SetCoarse(dst, composite []float32) {
	for x := 2; x < len(dst)-2; x++ {
		// Three samples nearly cancel either subcarrier, and twice over do so well.
		c := composite[2*x-2 : 2*x+3]
		dst[x] = (c[0] + c[4] + 2*(c[1]+c[3]) + 3*c[2]) * (1.0 / 9)
	}
	dsp.Pad(dst, 2)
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
	luma, colour Pair
	// notched and combed are the narrow bands of the baseband and of the comb's chroma.
	notched, combed Pair
	raw, other      Pair
	stripes         []float32
}

func (s *Scratch) resize(n int) {
	if len(s.stripes) != n {
		for _, p := range []*Pair{&s.luma, &s.colour, &s.notched, &s.combed, &s.raw, &s.other} {
			*p = NewPair(n)
		}
		s.stripes = make([]float32, n)
	}
}

// Separate sets chroma to that part of a line's baseband.
func (c *Comb) Separate(chroma Pair, l *Line, around *Neighbours, s *Scratch) {
	s.resize(len(chroma[0]))
	for k, estimate := range [...]Pair{s.other, chroma} {
		c.consult(estimate, l, &around.Turned[k], s, k)
	}
	c.combine(chroma, s.other, s)
	for k := range chroma {
		c.narrow.Resample(s.notched[k], l.Baseband[k], everySample)
		c.narrow.Resample(s.combed[k], chroma[k], everySample)
	}
	c.findStripes(l, &around.Adjacent, s)
	c.refine(chroma, l, s)
}

// consult sets chroma to what neighbour k alone gives, and measures how far the two lines differ: in
// their coarse luma, and in what the carrier's band holds. If they are alike, the chroma and the luma
// detail that the comb finds there are seldom both large.
func (c *Comb) consult(chroma Pair, l, side *Line, s *Scratch, k int) {
	turn := complex64(cmplx.Rect(1, 2*math.Pi*(l.Phase-side.Phase)))
	chroma.clear()
	if real(turn) > 0.5 { // no help: the line itself, or one from across a break
		const huge = 1e3
		dsp.Fill(s.luma[k], huge)
		dsp.Fill(s.colour[k], huge)
		return
	}
	chroma.addTimes(side.Baseband, 1/(1-turn))
	chroma.addTimes(l.Baseband, -turn/(1-turn))

	copy(s.raw[0], l.Coarse)
	dsp.AddScaled(s.raw[0], side.Coarse, -1)
	lanes.Product(s.raw[0], s.raw[0], s.raw[0])
	c.local.Resample(s.luma[k], s.raw[0], everySample)

	lanes.Distance(s.raw[0], side.Baseband, l.Baseband, times(1))
	lanes.Distance(s.raw[1], side.Baseband, l.Baseband, times(turn))
	lanes.Least(s.raw[0], s.raw[0], s.raw[1])
	c.local.Resample(s.colour[k], s.raw[0], everySample)
}

// combine moves the chroma that the line below gives toward the one from above, as far as that line is more alike.
func (c *Comb) combine(chroma, fromAbove Pair, s *Scratch) {
	unlike, common := s.raw, s.stripes
	for k := range unlike {
		copy(unlike[k], s.luma[k])
		dsp.AddScaled(unlike[k], s.colour[k], c.SideByColour)
	}
	lanes.Least(common, unlike[0], unlike[1])
	dsp.Scale(common, common, c.SideBias, floor)
	for k := range unlike {
		dsp.AddScaled(unlike[k], common, 1)
		lanes.Product(unlike[k], unlike[k], unlike[k])
	}
	lanes.Share(common, unlike[1], unlike[0])
	chroma.toward(fromAbove, common)
}

// findStripes looks for colour that the comb has left in luma. Between stripes of opposite hues a
// neighbour's chroma is turned just as luma would be. But the other line of the same stripe has this
// line's chroma for a long way, which a grating in luma has only at the carrier's very frequency.
func (c *Comb) findStripes(l *Line, adjacent *[2]Line, s *Scratch) {
	// The two lines of a grating differ by twice its power, on average. A stripe's may by a quarter of that.
	const match, stride = 0.5, 8
	left, evidence, averaged := s.other[0], s.raw[0], s.raw[1]
	clear(s.stripes)
	lanes.Distance(left, s.notched, s.combed, times(1))
	for _, side := range adjacent {
		if side.Phase == l.Phase {
			continue
		}
		lanes.Distance(evidence, l.Baseband, side.Baseband, [4]float32{1, 0, 0, float32(l.VSwitch * side.VSwitch)})
		dsp.Scale(evidence, evidence, -1, 0)
		dsp.AddScaled(evidence, left, match)
		// Most lines have none, which a few samples show.
		few := averaged[:len(averaged)/stride]
		if c.long.Resample(few, evidence, dsp.Timebase{Step: stride}); slices.Max(few) > 0 {
			c.long.Resample(averaged, evidence, everySample)
			dsp.Limit(averaged, 0, math.MaxFloat32)
			dsp.AddScaled(s.stripes, averaged, 1)
		}
	}
}

// refine weighs the narrow band of the chroma, and the rest.
func (c *Comb) refine(chroma Pair, l *Line, s *Scratch) {
	const certain = 100 // the weight of a stripe, which is seldom found in error
	detail, edge := s.other[0], s.other[1]
	lanes.Distance(s.raw[0], l.Baseband, s.notched, times(1))
	c.local.Resample(detail, s.raw[0], everySample)
	lanes.Distance(s.raw[0][1:len(edge)-1], Pair{s.combed[0][2:], s.combed[1][2:]}, s.combed, times(1))
	dsp.Pad(s.raw[0], 1)
	c.local.Resample(edge, s.raw[0], everySample)

	against, drop := s.raw[0], s.raw[1]
	lanes.Least(against, s.colour[0], s.colour[1])
	dsp.Scale(against, against, c.EdgeByChange, 0)
	dsp.AddScaled(against, detail, c.EdgeByDetail)
	dsp.Scale(edge, edge, 1, floor/10)
	lanes.Share(drop, against, edge)
	chroma.toward(s.combed, drop)

	change, notch := s.raw[0], s.raw[1]
	lanes.Least(change, s.luma[0], s.luma[1])
	dsp.Scale(change, change, c.NotchByLuma, 0)
	dsp.AddScaled(change, s.stripes, certain)
	dsp.Scale(detail, detail, 1, floor/3)
	lanes.Share(notch, change, detail)
	for k := range chroma {
		dsp.AddScaled(chroma[k], s.combed[k], -1)
		lanes.Toward(s.combed[k], s.notched[k], notch)
		dsp.AddScaled(chroma[k], s.combed[k], 1)
	}
}

var everySample = dsp.Timebase{Step: 1}
