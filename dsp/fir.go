package dsp

// FIR is a filter without phase shift, of any length. It holds no signal state,
// so goroutines may share one.
type FIR struct{ weights []float32 }

// NewFIR returns the filter with a gain at each frequency, in cycles a sample. The
// gain must be smooth enough for its impulse response to die within the reach.
func NewFIR(gain func(frequency float64) float64, reach int) *FIR {
	reach = (max(reach, 1) + tapGroup - 1) &^ (tapGroup/2 - 1)
	probes, sums := 2*reach, make([]float64, reach)
	for j := range probes {
		frequency := (float64(j) + 0.5) / float64(2*probes)
		z, step := complex(gain(frequency)/float64(probes), 0), turn(frequency)
		for k := 0; k < reach && z != 0; k, z = k+1, z*step {
			sums[k] += real(z)
		}
	}
	kernel := make([]float64, 2*reach)
	for k, sum := range sums {
		kernel[reach-k], kernel[reach+k] = sum, sum
	}
	exact := &Resampler{len(kernel), make([]float32, len(kernel))}
	exact.setPhase(0, kernel, gain(0))
	return &FIR{exact.weights}
}

// Reach returns how many input samples on either side an output depends on.
func (f *FIR) Reach() int { return len(f.weights) / 2 }

// Apply sets dst to the filtered signal. dst[0] lines up with src[Reach], and the
// output stops at least Reach samples before the end of src.
func (f *FIR) Apply(dst, src []float32) {
	dst = dst[:max(min(len(dst), len(src)-len(f.weights)), 0)]
	n := convolveFast(dst, src, f.weights)
	convolve(dst[n:], src[n:], f.weights)
}

// PowerGain returns the factor by which the filter multiplies the variance of white noise.
func (f *FIR) PowerGain() float64 { return float64(dot(f.weights, f.weights)) }
