package dsp

// Fill sets every sample of dst to level.
func Fill(dst []float32, level float32) {
	for i := range dst {
		dst[i] = level
	}
}

// Scale sets dst to gain·src + offset. dst may be src.
func Scale(dst, src []float32, gain, offset float32) {
	n := min(len(dst), len(src))
	dst, src = dst[:n], src[:n]
	for i, x := range src {
		dst[i] = gain*x + offset
	}
}

// AddScaled adds gain·src to dst.
func AddScaled[T uint8 | float32](dst []float32, src []T, gain float32) {
	n := min(len(dst), len(src))
	dst, src = dst[:n], src[:n]
	for i, x := range src {
		dst[i] += gain * float32(x)
	}
}

// dot returns the scalar product of two slices whose length is a multiple of 8.
// The four sums do not wait for each other.
func dot(a, b []float32) float32 {
	var s0, s1, s2, s3 float32
	for len(a) >= 8 && len(b) >= 8 {
		s0 += a[0]*b[0] + a[4]*b[4]
		s1 += a[1]*b[1] + a[5]*b[5]
		s2 += a[2]*b[2] + a[6]*b[6]
		s3 += a[3]*b[3] + a[7]*b[7]
		a, b = a[8:], b[8:]
	}
	return (s0 + s1) + (s2 + s3)
}

// Limit holds every sample of x between low and high.
func Limit(x []float32, low, high float32) {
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
