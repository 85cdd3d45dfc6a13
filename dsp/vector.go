package dsp

// Each kernel lets assembly do what it can, and its portable twin the rest.

// Fill sets every sample of dst to level.
func Fill(dst []float32, level float32) { fill(dst[fillFast(dst, level):], level) }

func fill(dst []float32, level float32) {
	for i := range dst {
		dst[i] = level
	}
}

// Scale sets dst to gain·src + offset. dst may be src.
func Scale(dst, src []float32, gain, offset float32) {
	dst = dst[:min(len(dst), len(src))]
	n := scaleFast(dst, src, gain, offset)
	scale(dst[n:], src[n:], gain, offset)
}

func scale(dst, src []float32, gain, offset float32) {
	for i, x := range src[:len(dst)] {
		dst[i] = gain*x + offset
	}
}

// AddScaled adds gain·src to dst.
func AddScaled(dst, src []float32, gain float32) {
	dst = dst[:min(len(dst), len(src))]
	n := addScaledFast(dst, src, gain)
	addScaled(dst[n:], src[n:], gain)
}

func addScaled(dst, src []float32, gain float32) {
	for i, x := range src[:len(dst)] {
		dst[i] += gain * x
	}
}

// Limit clips every sample of x to the range from low to high.
func Limit(x []float32, low, high float32) { limit(x[limitFast(x, low, high):], low, high) }

func limit(x []float32, low, high float32) {
	for i, v := range x {
		if v < low {
			x[i] = low
		} else if v > high {
			x[i] = high
		}
	}
}

// Moments returns the mean and the variance of x, or zeros if it is empty.
func Moments(x []float32) (mean, variance float64) {
	if len(x) == 0 {
		return 0, 0
	}
	var sum, squares float64
	for _, v := range x {
		d := float64(v - x[0]) // keeps the precision under a large offset
		sum, squares = sum+d, squares+d*d
	}
	n := float64(len(x))
	return float64(x[0]) + sum/n, max(squares-sum*sum/n, 0) / n
}
