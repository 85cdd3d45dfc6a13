package narrowband

import (
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// otherLines returns the rate of lines that explain the edges of two frames' worth of
// signal as well as a raster's do, or 0. Without sync, nothing else keeps a signal of 48
// or 60 lines from passing for one of 30.
func otherLines(t *track, r standard.Raster, at float64) standard.Hertz {
	const asWell = 0.6 // of the variance of the mean line
	nominal := points(r.LineRate.Period())
	steps := smoothed(slopes(t.read(at, 1, int(min(2*float64(r.Lines)*nominal, t.length()-at))+2, 1)))
	dsp.Scale(steps, steps, 1, float32(-mean(steps)))
	variance := func(line []float32) float64 {
		_, v := dsp.Moments(line)
		return v
	}
	_, own := bestFold(steps, r, variance)
	lag := firstLikeness(steps, int(2*nominal))
	for period := lag - 1; lag > 0 && period < lag+2; period += lag / float64(len(steps)) {
		if lines := period / nominal; math.Abs(lines-max(math.Round(lines), 1)) < 1.2*maxRateError {
			return 0
		}
		if variance(fold(steps, period)) > asWell*variance(own) {
			return standard.Hertz(pointRate / period)
		}
	}
	return 0
}

// firstLikeness returns the shortest delay, to a point, after which x is about as like
// itself as after any. It is 0 if there is none.
func firstLikeness(x []float32, longest int) float64 {
	const shortest, nearly = 8, 0.75
	like := make([]float64, longest)
	for n := shortest; n < longest; n++ {
		for i := range len(x) - n - 1 {
			like[n] += float64(x[i] * (x[i+n] + x[i+n+1]))
		}
	}
	for n, most := shortest+1, slices.Max(like); n+1 < longest; n++ {
		if like[n] > nearly*most && like[n] >= max(like[n-1], like[n+1]) {
			return float64(n)
		}
	}
	return 0
}
