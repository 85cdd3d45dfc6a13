package narrowband

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/cvbsgen/cvbsgen/dsp"
)

// anchor is a position whose true level is known: the tip of a pulse, or the dark strip.
type anchor struct {
	at, level float64
	mean      float64 // of the signal since the anchor before
}

// clamp restores the low frequencies that a sound channel loses. A line is so
// long that it sags from end to end, so the baseline is drawn from one anchor to
// the next, and bent as the channel's high-pass filter would bend it.
type clamp struct {
	*track
	anchors []anchor

	// A first-order filter moves the baseline by drift − corner × its output. Those
	// are fitted to the latest outputs and movements, and are 0 if they do not fit.
	outputs, movements []float64
	drift, corner      float64 // in a point
}

// longestSpan is the distance between two anchors with a pulse missing between them.
const longestSpan = 300 // points

func (c *clamp) add(a anchor) {
	const memory = 128 // anchors
	if len(c.anchors) > 0 {
		last := c.anchors[len(c.anchors)-1]
		if a.at <= last.at {
			return
		}
		a.mean = c.mean(last.at, a.at)
		if a.at-last.at < longestSpan {
			oldest := max(len(c.outputs)-memory, 0)
			c.outputs = append(c.outputs[oldest:], a.mean)
			c.movements = append(c.movements[oldest:], (a.level-last.level)/(a.at-last.at))
			c.fit(a.mean - a.level)
		}
	}
	c.anchors = append(c.anchors, a)
}

// fit takes the height of the signal, against which to tell whether the lines differ enough.
func (c *clamp) fit(height float64) {
	const highest, explained, faint, fewest = 2 * math.Pi * 50 / pointRate, 0.5, 2e-4, 8
	if len(c.outputs) < fewest {
		return
	}
	// One click or splice would fit perfectly, so the oddest line is left out.
	mean, oddest := stat.Mean(c.outputs, nil), 0
	for i, x := range c.outputs {
		if math.Abs(x-mean) > math.Abs(c.outputs[oddest]-mean) {
			oddest = i
		}
	}
	x := slices.Delete(slices.Clone(c.outputs), oddest, oddest+1)
	y := slices.Delete(slices.Clone(c.movements), oddest, oddest+1)
	if stat.StdDev(x, nil) <= faint*math.Abs(height) {
		return // the filter is still what it was
	}
	drift, slope := stat.LinearRegression(x, y, nil, false)
	c.drift, c.corner = 0, 0
	if 0 < -slope && -slope < highest && stat.RSquared(x, y, nil, drift, slope) > explained {
		c.drift, c.corner = drift, -slope
	}
}

// forget drops the anchors that no baseline after a position needs.
func (c *clamp) forget(before float64) {
	for len(c.anchors) > 1 && c.anchors[1].at < before {
		c.anchors = c.anchors[1:]
	}
}

// baseline sets dst to the level of the anchors at the positions t. With none it is 0.
func (c *clamp) baseline(dst []float32, t dsp.Timebase) {
	clear(dst)
	if len(c.anchors) == 0 {
		return
	}
	anchors := c.extended()
	dsp.Fill(dst, float32(anchors[0].level))
	for i, to := range anchors[1:] {
		first, end := t.Index(anchors[i].at, len(dst)), t.Index(to.at, len(dst))
		if end > first {
			c.join(dst[first:end], t.From(first), anchors[i], to)
		}
		dsp.Fill(dst[end:], float32(to.level))
	}
}

// extended returns the anchors with one more at each end, where the filter would put them.
func (c *clamp) extended() []anchor {
	all := slices.Concat([]anchor{{}}, c.anchors, []anchor{{}})
	first, last := &all[1], all[len(all)-2]
	first.mean = c.mean(first.at-longestSpan, first.at)
	all[0] = anchor{at: first.at - longestSpan, level: first.level - longestSpan*(c.drift-c.corner*first.mean)}
	mean := c.mean(last.at, last.at+longestSpan)
	all[len(all)-1] = anchor{last.at + longestSpan, last.level + longestSpan*(c.drift-c.corner*mean), mean}
	return all
}

func (c *clamp) join(dst []float32, t dsp.Timebase, from, to anchor) {
	n := int(math.Ceil(to.at - from.at))
	step := (to.at - from.at) / float64(n)
	curve := []float64{from.level}
	for i, v := range c.read(from.at+step/2, step, n, 1) {
		curve = append(curve, curve[i]+(to.level-from.level)/float64(n)-c.corner*step*(float64(v)-to.mean))
	}
	for i := range dst {
		at := max(t.At(i)-from.at, 0) / step
		k := min(int(at), n-1)
		dst[i] = float32(curve[k] + (at-float64(k))*(curve[k+1]-curve[k]))
	}
}

// height returns the mean of a short stretch of signal, less the baseline.
func (c *clamp) height(from, to float64) float64 {
	var baseline [1]float32
	c.baseline(baseline[:], dsp.Timebase{Start: (from + to) / 2, Step: 1})
	return c.mean(from, to) - float64(baseline[0])
}

// restored returns n points of the signal, less the baseline.
func (c *clamp) restored(from float64, n int) []float32 {
	x, baseline := c.read(from, 1, n, 1), make([]float32, n)
	c.baseline(baseline, dsp.Timebase{Start: from, Step: 1})
	dsp.AddScaled(x, baseline, -1)
	return x
}
