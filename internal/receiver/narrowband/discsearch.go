package narrowband

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// findDisc looks at two frames' worth of signal for edges at the line rate. It
// returns a disc at the first frame that ends after limit, counting frames from origin.
func findDisc(t *track, r standard.Raster, at, limit, origin float64, framing Framing) (tracker, bool) {
	n := 2 * float64(r.Lines) * points(r.LineRate.Period())
	t.has(at + n)
	x := t.read(at, 1, int(min(n, t.length()-at))+2, 1)
	steps := slopes(x)
	period, edges := bestFold(steps, r, func(line []float32) float64 {
		_, variance := dsp.Moments(line)
		return variance
	})
	lines := int(float64(len(x)) / period)
	if lines < r.Lines-1 || !steady(steps, period) || !sharpEdge(steps, period, edges) && !likeLines(x, period) {
		return nil, false
	}
	d := &disc{track: t, raster: r, shift: framing.Shift, sign: 1, period: period, number: 1}
	if lines > r.Lines {
		for range 2 {
			miss, _ := d.lag(d.edgesOf(at, lines-r.Lines), d.edgesOf(at+float64(r.Lines)*d.period, lines-r.Lines))
			d.period += miss / float64(r.Lines)
		}
	}
	// From here on, lines are counted from the origin.
	first := origin + math.Ceil((at-origin)/d.period)*d.period
	lines = min(lines, int((t.length()-first)/d.period)) - 1
	phase := d.findStrip(first, lines, framing.Invert)
	d.edges = d.edgesOf(first+phase, lines-1)
	frame := float64(r.Lines) * d.period
	d.at = origin + phase + math.Floor((limit-origin-phase)/frame+0.5/float64(r.Lines))*frame
	return d, true
}

// steady reports whether the edges were there throughout.
func steady(steps []float32, period float64) bool {
	const unevenness = 4
	_, early := dsp.Moments(fold(steps[:len(steps)/2], period))
	_, late := dsp.Moments(fold(steps[len(steps)/2:], period))
	return max(early, late) < unevenness*min(early, late)
}

// likeLines reports whether much of a signal repeats every line, and is not a tone.
func likeLines(x []float32, period float64) bool {
	const leastShare, purest = 0.3, 0.8
	line := fold(x, period)
	_, power := dsp.Moments(x)
	_, repeating := dsp.Moments(line)
	for harmonic := 1.0; harmonic < period/2; harmonic++ {
		size := cmplx.Abs(dsp.FitSine(line, dsp.Tone{Frequency: harmonic / period}).Phasor)
		if size*size/2 > purest*repeating {
			return false
		}
	}
	return repeating > leastShare*power
}

// sharpEdge reports whether the strongest edge of a mean line is more than noise,
// a tone or a click would give.
func sharpEdge(steps []float32, period float64, edges []float32) bool {
	const contrast, fewestLines = 1.9, 5
	peak, lines := slices.Max(edges), 0
	for at := float64(slices.Index(edges, peak)); int(at+0.5) < len(steps); at += period {
		if steps[int(at+0.5)] > peak/2 {
			lines++
		}
	}
	return float64(peak) > contrast*mean(edges) && lines >= fewestLines
}
