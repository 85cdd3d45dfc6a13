package dsp

import "math"

// Edge is the shape of a step from 0 to 1 in continuous time, with its
// half-amplitude point at time 0. The zero Edge is instantaneous.
type Edge struct {
	reach float64
	shape *edgeShape
}

// edgeSteps is fine enough for linear interpolation to stay within 10⁻⁶.
const edgeSteps = 2048

type edgeShape [edgeSteps + 1]float32

// sineSquared is the integral of a sine-squared pulse.
var sineSquared = func() *edgeShape {
	var s edgeShape
	for i := range s {
		x := 2*float64(i)/edgeSteps - 1
		s[i] = float32(0.5 + x/2 + math.Sin(math.Pi*x)/(2*math.Pi))
	}
	return &s
}()

// SineSquaredEdge returns the integral of a sine-squared pulse, the usual edge
// of test signals, with the given 10–90 % rise time. It does not overshoot.
func SineSquaredEdge(rise float64) Edge {
	const risePerDuration = 0.96438 // of the pulse, at half amplitude
	return Edge{rise / risePerDuration, sineSquared}
}

// FilteredEdge returns the step response of a zero-phase low-pass filter with
// a gain of 1 at frequency 0, which must have settled within ±reach.
func FilteredEdge(gain func(frequency float64) float64, reach float64) Edge {
	// The step is taken as one edge of a square wave of period 4·reach,
	// whose odd harmonics pass through the filter one by one.
	const negligible = 1e-7
	var sum [edgeSteps + 1]float64
	for k := 1.0; k < edgeSteps; k += 2 {
		g := gain(k / (4 * reach))
		if !(math.Abs(g) > negligible) {
			break
		}
		for i := range sum {
			sum[i] += g / k * math.Sin(math.Pi*k*(float64(i)/edgeSteps-0.5))
		}
	}
	var s edgeShape
	for i := range s {
		s[i] = float32(0.5 + 0.5*sum[i]/sum[edgeSteps])
	}
	return Edge{reach, &s}
}

// Reach returns the time on either side of 0 beyond which the edge is flat.
func (e Edge) Reach() float64 { return e.reach }

// At returns the height of the edge at time t.
func (e Edge) At(t float64) float32 {
	if t >= e.reach {
		return 1
	}
	if !(t > -e.reach) {
		return 0
	}
	x := (t/e.reach + 1) * (edgeSteps / 2)
	i := min(int(x), edgeSteps-1)
	return e.shape[i] + float32(x-float64(i))*(e.shape[i+1]-e.shape[i])
}

// Span returns the range of n samples outside which a gate that opens at from
// and closes at to is shut.
func (e Edge) Span(t Timebase, n int, from, to float64) (first, end int) {
	first = t.Index(from-e.reach, n)
	return first, max(first, t.Index(to+e.reach, n))
}

// Add adds to dst a pulse of the given level that rises at from and falls at to.
func (e Edge) Add(dst []float32, t Timebase, from, to float64, level float32) {
	first, open, closing, end := e.parts(t, len(dst), from, to)
	if closing < open { // the edges overlap
		for i := first; i < end; i++ {
			dst[i] += level * e.pulse(t.At(i), from, to)
		}
		return
	}
	rising, falling := e.walk(t.At(first)-from, t.Step), e.walk(to-t.At(closing), -t.Step)
	for i := first; i < open; i++ {
		dst[i] += level * rising.next()
	}
	Scale(dst[open:closing], dst[open:closing], 1, level)
	for i := closing; i < end; i++ {
		dst[i] += level * falling.next()
	}
}

// Gate multiplies dst by a pulse of height 1 that rises at from and falls at to.
func (e Edge) Gate(dst []float32, t Timebase, from, to float64) {
	first, open, closing, end := e.parts(t, len(dst), from, to)
	clear(dst[:first])
	clear(dst[end:])
	if closing < open {
		for i := first; i < end; i++ {
			dst[i] *= e.pulse(t.At(i), from, to)
		}
		return
	}
	rising, falling := e.walk(t.At(first)-from, t.Step), e.walk(to-t.At(closing), -t.Step)
	for i := first; i < open; i++ {
		dst[i] *= rising.next()
	}
	for i := closing; i < end; i++ {
		dst[i] *= falling.next()
	}
}

// parts returns where among n samples each edge of a pulse begins and ends.
func (e Edge) parts(t Timebase, n int, from, to float64) (first, open, closing, end int) {
	first, end = e.Span(t, n, from, to)
	return first, max(first, t.Index(from+e.reach, end)), t.Index(to-e.reach, end), end
}

func (e Edge) pulse(t, from, to float64) float32 { return e.At(t-from) - e.At(t-to) }

// edgeWalk reads a shape at even steps. Every shape is symmetrical, so a falling
// edge is the rising one read backwards.
type edgeWalk struct {
	shape   *edgeShape
	x, step int64 // in 2⁻³² of the table's steps
}

func (e Edge) walk(t, step float64) edgeWalk {
	scale := edgeSteps / 2 * wholeSample / e.reach
	return edgeWalk{e.shape, int64(t*scale) + edgeSteps/2*wholeSample, int64(step * scale)}
}

func (w *edgeWalk) next() float32 {
	x := min(max(w.x, 0), edgeSteps*wholeSample-1)
	i := x >> fractionBits & (edgeSteps - 1)
	w.x += w.step
	return w.shape[i] + float32(x&(wholeSample-1))*(1.0/wholeSample)*(w.shape[i+1]-w.shape[i])
}
