// Package dsp holds the signal-processing blocks: edge shapes, a filtering
// resampler, carriers and vector kernels. It knows nothing of television.
//
// Blocks are designed once, which may allocate. Running them on a slice of
// samples allocates nothing and calls no trigonometric function per sample.
// On amd64 the kernels use AVX2 where the processor has it, unless the build has
// the tag purego. Functions that take several slices work on as many samples as the shortest has.
package dsp

import "math"

// Timebase gives the instants of a slice of samples: sample i lies at
// Start + i·Step. The unit of time is the caller's; Step is positive.
type Timebase struct{ Start, Step float64 }

// At returns the instant of sample i.
func (t Timebase) At(i int) float64 { return t.Start + float64(i)*t.Step }

// From returns the timebase of the samples from i on.
func (t Timebase) From(i int) Timebase { return Timebase{t.At(i), t.Step} }

// Index returns how many of n samples lie before an instant.
func (t Timebase) Index(instant float64, n int) int {
	i := math.Ceil((instant - t.Start) / t.Step)
	if !(i > 0) {
		return 0
	}
	if i > float64(n) {
		return n
	}
	return int(i)
}

// Window returns the samples of x between two instants, and their timebase.
func (t Timebase) Window(x []float32, from, to float64) ([]float32, Timebase) {
	first := t.Index(from, len(x))
	return x[first:max(first, t.Index(to, len(x)))], t.From(first)
}

// Within returns the instants t as positions among the samples of source.
func (t Timebase) Within(source Timebase) Timebase {
	return Timebase{(t.Start - source.Start) / source.Step, t.Step / source.Step}
}
