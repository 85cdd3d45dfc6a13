package dsp

import "math"

const (
	// A resampler holds its filter at so many offsets between two input samples,
	// and takes the nearest. The timing error that this leaves is noise 70 dB below
	// a tone at a seventh of the input rate. With a power of two, the offsets that a
	// simple ratio of rates uses would compete for the same lines of the cache.
	phases = 1000

	// tapGroup is the width of a vector register; tap counts are multiples of it.
	tapGroup = 8
)

// Resampler filters a sampled signal and reads it at any instants. It holds
// no signal state, so goroutines may share one.
type Resampler struct {
	taps int
	// weights holds taps values for each phase. Tap k of phase p weighs the
	// input sample that lies k − lead − p/phases after the output instant.
	weights []float32
}

// lead returns the number of taps before the one at or just before the output instant.
func lead(taps int) int { return taps/2 - 1 }

// NewInterpolator returns a resampler with a Kaiser-windowed sinc kernel. It
// passes frequencies up to half the input rate divided by stretch, which is at
// least 1, and has the given number of lobes on each side.
func NewInterpolator(lobes int, stretch float64) *Resampler {
	const beta = 6.5 // side lobes near −68 dB
	if !(stretch > 1) {
		stretch = 1
	}
	reach := float64(max(lobes, 1)) * stretch
	taps := (int(math.Ceil(2*reach)) + tapGroup - 1) / tapGroup * tapGroup
	r := &Resampler{taps, make([]float32, taps*phases)}
	kernel, scale := make([]float64, taps), 1/(stretch*kaiser(0, beta))
	for p := range phases {
		for k := range kernel {
			t := float64(k-lead(taps)) - float64(p)/phases
			kernel[k] = scale * Sinc(t/stretch) * kaiser(t/reach, beta)
		}
		r.setPhase(p, kernel, 1)
	}
	return r
}

// setPhase stores one phase with exactly the given gain at frequency 0, so
// that a flat input gives a flat output.
func (r *Resampler) setPhase(p int, kernel []float64, gain float64) {
	var sum, size float64
	for _, w := range kernel {
		sum += w
		size += math.Abs(w)
	}
	for k, w := range kernel {
		r.weights[p*r.taps+k] = float32(w + (gain-sum)*math.Abs(w)/size)
	}
}

// Sinc returns sin(πx)/(πx).
func Sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}

// kaiser returns the Kaiser window, unnormalised, for x from −1 to 1.
func kaiser(x, beta float64) float64 {
	if math.Abs(x) >= 1 {
		return 0
	}
	// The power series of the Bessel function I₀.
	quarter := beta * beta * (1 - x*x) / 4
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-9*sum; k++ {
		term *= quarter / (k * k)
		sum += term
	}
	return sum
}

// Scaled returns the same filter with its gain multiplied.
func (r *Resampler) Scaled(gain float64) *Resampler {
	scaled := &Resampler{r.taps, make([]float32, len(r.weights))}
	Scale(scaled.weights, r.weights, float32(gain), 0)
	return scaled
}

// Reach returns how many input samples on either side an output depends on.
func (r *Resampler) Reach() int { return r.taps / 2 }
