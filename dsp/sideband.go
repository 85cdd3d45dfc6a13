package dsp

import (
	"errors"
	"math"
)

// Sideband is a filter that takes a real signal to a complex one, keeping a band
// of frequencies that need not lie evenly about zero. It has no delay and no phase
// error, and holds no signal state, so goroutines may share one.
type Sideband struct {
	// weights holds a pair for each distance from the middle tap. The sum of the
	// two samples at that distance is weighed for I, and their difference for Q.
	weights []float32
}

// NewSideband returns a Kaiser-windowed filter that passes frequencies from low
// to high, in cycles a sample, and has lost so many decibels a transition beyond either.
func NewSideband(low, high, transition, decibels float64) (*Sideband, error) {
	const longest = 1 << 14
	reach := math.Ceil((decibels - 8) / (2.285 * 2 * math.Pi * transition) / 2)
	if !(low < high && high-low+transition <= 1 && decibels > 21 && 0 < reach && reach <= longest) {
		return nil, errors.New("a sideband filter needs a band narrower than the sample rate, " +
			"a transition, and over 21 dB of loss")
	}
	beta := 0.1102 * (decibels - 8.7)
	if decibels <= 50 {
		beta = 0.5842*math.Pow(decibels-21, 0.4) + 0.07886*(decibels-21)
	}
	width, centre := high-low+transition, (high+low)/2
	even, odd := make([]float64, int(reach)+1), make([]float64, int(reach)+1)
	var gain float64
	for k := range even {
		h := width * Sinc(width*float64(k)) * kaiser(float64(k)/(reach+0.5), beta) / kaiser(0, beta)
		if k == 0 {
			h /= 2 // the middle sample is added to itself
		}
		sin, cos := math.Sincos(2 * math.Pi * centre * float64(k))
		even[k], odd[k], gain = h*cos, h*sin, gain+2*h*cos
	}
	if low > 0 || high < 0 {
		gain = 1 // else the ripple is shifted so that steady levels are exact
	}
	s := new(Sideband)
	for k := range even {
		s.weights = append(s.weights, float32(even[k]/gain), float32(odd[k]/gain))
	}
	return s, nil
}

// Reach returns how many input samples on either side an output depends on.
func (s *Sideband) Reach() int { return len(s.weights)/2 - 1 }

// Split sets i and q to the filtered signal. Their first sample lines up with
// src[Reach], and they stop at least Reach samples before the end of src.
func (s *Sideband) Split(i, q, src []float32) {
	n := max(min(len(i), len(q), len(src)-2*s.Reach()), 0)
	k := sidebandFast(i[:n], q, src, s.weights)
	sideband(i[k:n], q[k:], src[k:], s.weights)
}

func sideband(i, q, src, weights []float32) {
	reach := len(weights)/2 - 1
	q = q[:len(i)]
	clear(i)
	clear(q)
	for k := 0; k <= reach && len(i) > 0; k++ {
		even, odd, earlier, later := weights[2*k], weights[2*k+1], src[reach-k:][:len(i)], src[reach+k:][:len(i)]
		for n := range i {
			a, b := earlier[n], later[n]
			i[n] += even * (a + b)
			q[n] += odd * (a - b)
		}
	}
}

// Interleave sets dst to a[0], b[0], a[1], b[1] and so on.
func Interleave(dst, a, b []float32) {
	a = a[:min(len(a), len(b), len(dst)/2)]
	n := interleaveFast(dst, a, b)
	interleave(dst[2*n:], a[n:], b[n:])
}

func interleave(dst, a, b []float32) {
	for i, x := range a {
		dst[2*i], dst[2*i+1] = x, b[i]
	}
}
