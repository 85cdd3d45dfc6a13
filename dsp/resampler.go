package dsp

import "math"

const (
	// A resampler holds its filter at 2^phaseBits offsets between two input
	// samples and takes the nearest. The timing error that this leaves is noise
	// 70 dB below a tone at a seventh of the input rate.
	phaseBits = 10
	phases    = 1 << phaseBits

	// tapGroup is the width of a vector register; tap counts are multiples of it.
	tapGroup = 8

	fractionBits = 32 // of a position in the input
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

// Reach returns how many input samples on either side an output depends on.
func (r *Resampler) Reach() int { return r.taps / 2 }

// Resample fills dst with src, filtered, at the instants t, which count input
// samples. Beyond its ends src is taken to stay at its first and last values.
func (r *Resampler) Resample(dst, src []float32, t Timebase) {
	if len(src) == 0 {
		clear(dst)
		return
	}
	const phaseShift = fractionBits - phaseBits
	step := int64(math.Round(t.Step * (1 << fractionBits)))
	position := int64(math.Round((t.Start-float64(lead(r.taps)))*(1<<fractionBits))) + 1<<(phaseShift-1)
	for i := range dst {
		first := int(position >> fractionBits)
		weights := r.weights[int(position>>phaseShift&(phases-1))*r.taps:][:r.taps]
		if first >= 0 && first <= len(src)-r.taps {
			dst[i] = dot(weights, src[first:])
		} else {
			dst[i] = dotClamped(weights, src, first)
		}
		position += step
	}
}

// At returns src, filtered, at one instant.
func (r *Resampler) At(src []float32, instant float64) float64 {
	var out [1]float32
	r.Resample(out[:], src, Timebase{Start: instant})
	return float64(out[0])
}

func dotClamped(weights, src []float32, first int) (sum float32) {
	for k, w := range weights {
		sum += w * src[min(max(first+k, 0), len(src)-1)]
	}
	return sum
}
