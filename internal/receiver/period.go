package receiver

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/cvbsgen/cvbsgen/standard"
)

// smoothPeriods replaces the flywheel's periods, which lag a drifting rate, by
// the slope of 0H over the lines on both sides. The rougher the timing is, the
// more lines that takes.
func smoothPeriods(lines []Line) {
	const fewest, most = 6, 150
	starts := steplessStarts(lines)
	reach := int(min(max(10*math.Pow(float64(roughness(lines, starts)/standard.Nanosecond), 0.6), fewest), most))
	for i := range lines {
		first, last := max(i-reach, 0), min(i+reach, len(lines)-1)
		var moment, weight standard.Seconds
		for j := first; j <= last; j++ {
			x := standard.Seconds(2*j-first-last) / 2
			moment, weight = moment+x*(starts[j]-starts[i]), weight+x*x
		}
		if last-first >= reach {
			lines[i].Period = moment / weight
		}
	}
}

// steplessStarts returns the times of 0H without their sudden steps. A change of heads
// or a skipped dot moves the lines after it, and leaves their speed as it was.
func steplessStarts(lines []Line) []standard.Seconds {
	const sudden = 4 // times what nine lines in ten keep within
	starts := make([]standard.Seconds, len(lines))
	for i := 1; i < len(lines); i++ {
		starts[i] = Elapsed(&lines[i-1], &lines[i])
	}
	sorted := slices.Sorted(slices.Values(starts[1:]))
	for i, n := 1, len(sorted); i < len(lines); i++ {
		usual, spread := sorted[n/2], sorted[n*19/20]-sorted[n/20]
		if math.Abs(float64(starts[i]-usual)) > float64(sudden*spread/2+usual/4000) {
			starts[i] = usual
		}
		starts[i] += starts[i-1]
	}
	return starts
}

// roughness returns the rms jitter of the edges that would explain how their
// spacing changes from line to line.
func roughness(lines []Line, starts []standard.Seconds) standard.Seconds {
	edge := func(i int) float64 { return float64(starts[i] + lines[i].Jitter) }
	var squares float64
	for i := 2; i < len(lines); i++ {
		change := edge(i) - 2*edge(i-1) + edge(i-2)
		squares += change * change
	}
	return standard.Seconds(math.Sqrt(squares / 6 / float64(len(lines))))
}

// stretch returns the fraction by which line i lasts longer than its Period.
func stretch(lines []Line, i int) float64 {
	return float64(Elapsed(&lines[i], &lines[i+1])/lines[i].Period) - 1
}

// stretches reports whether lines that jitter are stretched to fill their time, as by a
// speed that flutters, or only displaced. Colour tells: on a stretched line it drifts
// away from the burst, and so from the colour two lines above.
func (b *burstLock) stretches(f *Field, s survey) bool {
	const stride, apart, width = 3, 2, 2 * standard.Microsecond
	const least = 2e-5 // which turns the end of a line by 2°
	var sum float64
	for i := range len(f.Lines) - 1 {
		sum += min(math.Abs(stretch(f.Lines, i)), 2*least)
	}
	if sum <= least*float64(len(f.Lines)) {
		return false
	}
	var displaced, stretched float64
	for i := apart; i+1 < len(f.Lines); i += stride {
		_, from, to, _ := b.raster.PictureOn(f.Lines[i].Number)
		gained := (stretch(f.Lines, i) - stretch(f.Lines, i-apart)) * float64(s.fitted)
		for at := from + 5*width; at+width < to; at += 3 * width {
			colour := func(i int) complex128 {
				return f.Lines[i].Fit(at, at+width, s.fitted).Phasor * cmplx.Conj(b.bursts[i])
			}
			change := colour(i) * cmplx.Conj(colour(i-apart))
			displaced += real(change)
			stretched += real(change * turn(gained*float64(at+width/2-b.middle())))
		}
	}
	return stretched > displaced
}

// stretchLines gives each line its own length as its Period, except across a sudden step.
func stretchLines(lines []Line) {
	starts := steplessStarts(lines)
	for i := range len(lines) - 1 {
		lines[i].Period = starts[i+1] - starts[i]
	}
}
