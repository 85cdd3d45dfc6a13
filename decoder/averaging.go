package decoder

import (
	"math"
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/standard"
)

// averaging returns how much of PAL's average over adjacent lines a field needs after the 3-D
// filter, from 0 to 1. The average cancels whatever in U or V alternates from line to line.
// That is Hanover bars, and half of any luma or noise that the filter has let through; but
// it is also the finest vertical detail of colour, which a clean still picture should keep.
// doubt is the error that the filter expects.
func averaging(scans []scan, doubt float64, white standard.Volts) float32 {
	const (
		levels, stride  = 4, 8
		unseen, obvious = 0.0007, 0.002 // volts rms of Hanover bars
	)
	// The error of phase is measured at several levels of luma, since differential
	// phase could cancel in a mean over them all.
	var across, along [levels]float64
	var alternation, count float64
	for i := 1; i < len(scans); i++ {
		a, b := &scans[i-1], &scans[i]
		for x := leftMargin / 2; x < len(a.separated[0])-rightMargin/2; x += stride {
			level := min(max(int(levels*a.composite[2*x]/float32(white)), 0), levels-1)
			// Before the V switch is undone, two like lines are mirror images about the error.
			u, v, nextU, nextV := a.separated[0][x], a.separated[1][x], b.separated[0][x], b.separated[1][x]
			across[level] += float64(u*nextV + v*nextU)
			along[level] += float64(u*u+v*v+nextU*nextU+nextV*nextV) / 2
			alternation += float64((u-nextU)*(u-nextU) + (v+nextV)*(v+nextV))
			count++
		}
	}
	var bars float64
	for level, power := range along {
		if power > 0 {
			bars += across[level] * across[level] / (4 * power)
		}
	}
	forBars := (math.Sqrt(bars/count) - unseen) / (obvious - unseen)
	// The share of the alternation that is error grows with the filter's doubt.
	forLeaks := 2 * doubt / (alternation/count + math.SmallestNonzeroFloat32)
	return float32(min(max(forBars, forLeaks, disturbance(scans)), 1))
}

// disturbance grows to 1 with the number of lines that have lost their sync or much of their burst. Such a
// line may have any hue, and shows that there are dropouts, which the average half hides.
func disturbance(scans []scan) float64 {
	const many, spoilt = 2, 0.5
	var count float64
	for i := 4; i < len(scans)-2; i++ { // the first and last have no burst in some fields
		// The burst swings, so it is the same two lines on.
		burst, before := scans[i].Burst, scans[i-2].Burst
		if !scans[i].Seen() || cmplx.Abs(burst-before) > spoilt*cmplx.Abs(before) {
			count++
		}
	}
	return count / many
}
