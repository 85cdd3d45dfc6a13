//go:build !purego

package dsp

import "golang.org/x/sys/cpu"

//go:generate go run -C asm . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg dsp

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// vectors returns how many of n samples the assembly takes, in groups of a size.
func vectors(n, group int) int {
	if !hasAVX2 {
		return 0
	}
	return n &^ (group - 1)
}

// Each function here does what it can of the work of its portable twin, from the
// first sample on, and returns how many samples that was.

func fillFast(dst []float32, level float32) int {
	n := vectors(len(dst), 8)
	if n > 0 {
		fillAVX2(dst[:n], level)
	}
	return n
}

func scaleFast(dst, src []float32, gain, offset float32) int {
	n := vectors(len(dst), 8)
	if n > 0 {
		scaleAVX2(dst[:n], src, gain, offset)
	}
	return n
}

func addScaledFast(dst, src []float32, gain float32) int {
	n := vectors(len(dst), 8)
	if n > 0 {
		addScaledAVX2(dst[:n], src, gain)
	}
	return n
}

func limitFast(x []float32, low, high float32) int {
	n := vectors(len(x), 8)
	if n > 0 {
		limitAVX2(x[:n], low, high)
	}
	return n
}

func modulateFast(x, a, b, sin, cos []float32, sin0, cos0 float32) int {
	n := vectors(len(x), 8)
	if n > 0 {
		modulateAVX2(x[:n], a, b, sin, cos, sin0, cos0)
	}
	return n
}

func demodulateFast(x, a, b, sin, cos []float32, sin0, cos0 float32) int {
	n := vectors(len(x), 8)
	if n > 0 {
		demodulateAVX2(x[:n], a, b, sin, cos, sin0, cos0)
	}
	return n
}

func modulateFrequencyFast(dst, frequency []float32, phase uint32) (n int, end uint32) {
	if n = vectors(len(dst), 8); n > 0 {
		phase = modulateFrequencyAVX2(dst[:n], frequency, phase)
	}
	return n, phase
}

func fromInt16Fast(dst []float32, src []byte, gain, offset float32) int {
	n := vectors(len(dst), 8)
	if n > 0 {
		fromInt16AVX2(dst[:n], src, gain, offset)
	}
	return n
}

func quantiseFast(dst []byte, src []float32, q Quantiser) (n, clipped int) {
	n = vectors(len(src), 16)
	switch {
	case n == 0:
	case q.Bytes == 1:
		clipped = quantise8AVX2(dst, src[:n], q.Gain, q.Offset, q.Low, q.High, 0xff)
	default:
		clipped = quantise16AVX2(dst, src[:n], q.Gain, q.Offset, q.Low, q.High, 0xffff)
	}
	return n, clipped
}

func interleaveFast(dst, a, b []float32) int {
	n := vectors(len(a), 8)
	if n > 0 {
		interleaveAVX2(dst, a[:n], b)
	}
	return n
}

func sidebandFast(i, q, src, weights []float32) int {
	n := vectors(len(i), 32)
	if n > 0 {
		sidebandAVX2(i[:n], q, src[len(weights)/2-1:], weights)
	}
	return n
}

// The filters do all of their work or none: a last group overlaps the one before.

func blendFast(dst []float32, codes []byte, rows []int, weights []float32, offset float32) int {
	const group = 32
	n := vectors(len(dst), group)
	if n == 0 || len(rows) == 0 {
		return 0
	}
	blendAVX2(dst[:n], codes, rows, weights, offset)
	if n < len(dst) {
		last := len(dst) - group
		blendAVX2(dst[last:], codes[last:], rows, weights, offset)
	}
	return len(dst)
}

func convolveFast(dst, src, weights []float32) int {
	const group = 32
	n := vectors(len(dst), group)
	if n == 0 {
		return 0
	}
	convolveAVX2(dst[:n], src, weights)
	if n < len(dst) {
		last := len(dst) - group
		convolveAVX2(dst[last:], src[last:], weights)
	}
	return len(dst)
}

func (r *Resampler) resampleFast(dst, src []float32, position, step int64) int {
	n := vectors(len(dst), 8)
	if n == 0 {
		return 0
	}
	r.resampleAVX2(dst[:n], src, position, step)
	if n < len(dst) {
		last := len(dst) - 8
		r.resampleAVX2(dst[last:], src, position+int64(last)*step, step)
	}
	return len(dst)
}

// resampleAVX2 calls by name, since a call through a variable would move the slices to the heap.
func (r *Resampler) resampleAVX2(dst, src []float32, position, step int64) {
	switch r.taps {
	case 8:
		resample8AVX2(dst, src, r.weights, r.taps, position, step)
	case 16:
		resample16AVX2(dst, src, r.weights, r.taps, position, step)
	case 24:
		resample24AVX2(dst, src, r.weights, r.taps, position, step)
	case 32:
		resample32AVX2(dst, src, r.weights, r.taps, position, step)
	default:
		resampleAnyAVX2(dst, src, r.weights, r.taps, position, step)
	}
}

func (r *Resampler) resamplePairFast(dst, src [2][]float32, position, step int64) int {
	n := vectors(len(dst[0]), 8)
	if n == 0 {
		return 0
	}
	for _, part := range [...][2]int{{0, n}, {len(dst[0]) - 8, len(dst[0])}} {
		a, b, from := dst[0][part[0]:part[1]], dst[1][part[0]:], position+int64(part[0])*step
		if r.taps == 8 {
			resample8PairAVX2(a, b, src[0], src[1], r.weights, r.taps, from, step)
		} else {
			resample16PairAVX2(a, b, src[0], src[1], r.weights, r.taps, from, step)
		}
	}
	return len(dst[0])
}
