package dsp

// A position locates an output's first tap, in units of 2⁻³² of an input sample.
const (
	fractionBits = 32
	wholeSample  = 1 << fractionBits
)

// Resample fills dst with src, filtered, at the instants t, which count input
// samples. Beyond its ends src is taken to stay at its first and last values.
// The two must not overlap.
func (r *Resampler) Resample(dst, src []float32, t Timebase) {
	if len(src) == 0 {
		clear(dst)
		return
	}
	position, step := r.locate(t)
	first, end := r.inside(len(dst), len(src), position, step)
	r.resampleEnd(dst[:first], src, position, step)
	r.resampleInside(dst[first:end], src, position+int64(first)*step, step)
	r.resampleEnd(dst[end:], src, position+int64(end)*step, step)
}

// ResamplePair is Resample on two signals, such as U and V, and is faster than two calls.
func (r *Resampler) ResamplePair(dst, src [2][]float32, t Timebase) {
	position, step := r.locate(t)
	first, end := r.inside(len(dst[0]), len(src[0]), position, step)
	sameLengths := len(dst[0]) == len(dst[1]) && len(src[0]) == len(src[1])
	if !sameLengths || len(src[0]) == 0 || step == wholeSample || r.taps > 16 {
		r.Resample(dst[0], src[0], t)
		r.Resample(dst[1], src[1], t)
		return
	}
	inside, from := [2][]float32{dst[0][first:end], dst[1][first:end]}, position+int64(first)*step
	if r.resamplePairFast(inside, src, from, step) == 0 {
		r.resamplePair(inside, src, from, step)
	}
	for i := range dst {
		r.resampleEnd(dst[i][:first], src[i], position, step)
		r.resampleEnd(dst[i][end:], src[i], position+int64(end)*step, step)
	}
}

// At returns src, filtered, at one instant.
func (r *Resampler) At(src []float32, instant float64) float64 {
	var out [1]float32
	position, _ := r.locate(Timebase{Start: instant})
	if first := int(position >> fractionBits); first >= 0 && first <= len(src)-r.taps {
		return float64(dot(r.phase(position), src[first:]))
	}
	r.Resample(out[:], src, Timebase{Start: instant})
	return float64(out[0])
}

// locate adds half a phase to the position, so that truncation finds the nearest.
func (r *Resampler) locate(t Timebase) (position, step int64) {
	const furthest = 1 << 30 // samples; far beyond any input, and far from overflow
	fixed := func(x float64) int64 { return int64(x*wholeSample + 0.5) }
	start := t.Start - float64(lead(r.taps))
	if !(-furthest < start && start < furthest && t.Step >= 0 && t.Step < 1<<16) {
		return 0, 0
	}
	return fixed(start) + wholeSample/phases/2, fixed(t.Step)
}

// inside returns the range of n outputs whose taps all lie within the input.
func (r *Resampler) inside(n, inputs int, position, step int64) (first, end int) {
	before := func(limit int64) int {
		switch {
		case position >= limit:
			return 0
		case position+int64(n-1)*step < limit:
			return n
		default:
			return int((limit - position + step - 1) / max(step, 1))
		}
	}
	first = min(before(0), n)
	return first, max(first, min(before(int64(inputs-r.taps+1)*wholeSample), n))
}

func (r *Resampler) phase(position int64) []float32 {
	return r.weights[phaseOf(position)*r.taps:][:r.taps]
}

func (r *Resampler) resampleInside(dst, src []float32, position, step int64) {
	switch {
	case len(dst) == 0:
	case step == wholeSample:
		src, weights := src[position>>fractionBits:], r.phase(position)
		n := convolveFast(dst, src, weights)
		convolve(dst[n:], src[n:], weights)
	case r.resampleFast(dst, src, position, step) == 0:
		r.resample(dst, src, position, step)
	}
}

// resampleEnd is for outputs near an end of the input. It reads them from a
// copy of that end, padded.
func (r *Resampler) resampleEnd(dst, src []float32, position, step int64) {
	if len(dst) == 0 {
		return
	}
	var room [160]float32
	first := position >> fractionBits
	if size := (position+int64(len(dst)-1)*step)>>fractionBits - first + int64(r.taps); size <= int64(len(room)) {
		Extend(room[:size], src, int(first))
		r.resampleInside(dst, room[:size], position-first*wholeSample, step)
		return
	}
	for i := range dst {
		dst[i] = 0
		for k, w := range r.phase(position) {
			dst[i] += w * src[min(max(position>>fractionBits+int64(k), 0), int64(len(src)-1))]
		}
		position += step
	}
}

// Extend sets dst[i] to src[first+i], repeating the end samples of src where that
// lies beyond them.
func Extend(dst, src []float32, first int) {
	if len(src) == 0 {
		clear(dst)
		return
	}
	before := min(max(-first, 0), len(dst))
	Fill(dst[:before], src[0])
	n := copy(dst[before:], src[min(max(first, 0), len(src)):])
	Fill(dst[before+n:], src[len(src)-1])
}

// Pad fills the first and the last n samples of x with the nearest of those between.
func Pad(x []float32, n int) {
	if n > 0 && len(x) > 2*n {
		Fill(x[:n], x[n])
		Fill(x[len(x)-n:], x[len(x)-n-1])
	}
}
