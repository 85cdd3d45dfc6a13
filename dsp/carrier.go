package dsp

import (
	"math"
	"math/cmplx"
)

// Tone is a sine wave on a slice of samples: sin 2π(Phase + Frequency·i +
// Sweep·i²/2) at sample i. Phase is in cycles, and time in samples.
type Tone struct{ Phase, Frequency, Sweep float64 }

// From returns the tone as the samples from i on see it.
func (t Tone) From(i int) Tone {
	x := float64(i)
	return Tone{t.Phase + x*(t.Frequency+t.Sweep*x/2), t.Frequency + t.Sweep*x, t.Sweep}
}

// Fill sets dst to the tone.
func (t Tone) Fill(dst []float32) {
	z, step, bend := turn(t.Phase), turn(t.Frequency+t.Sweep/2), turn(t.Sweep)
	for i := range dst {
		dst[i] = float32(imag(z))
		z *= step
		step *= bend
	}
}

func turn(cycles float64) complex128 {
	return cmplx.Rect(1, 2*math.Pi*(cycles-math.Floor(cycles)))
}

// Mixer multiplies signals by a steady carrier and by its quadrature. It keeps
// a table of the last frequency used, so each goroutine needs its own. The
// zero Mixer is ready for use.
type Mixer struct {
	frequency float64
	sin, cos  []float32
}

// tune makes the tables hold at least n samples of a frequency, from phase 0.
func (m *Mixer) tune(frequency float64, n int) {
	if frequency == m.frequency && n <= len(m.sin) {
		return
	}
	if n > len(m.sin) {
		size := (n + 63) &^ 63 // whole vectors, so that no entry depends on the length
		m.sin, m.cos = make([]float32, size), make([]float32, size)
	}
	m.frequency = frequency
	// The first samples come one by one. Every further stretch is all that there
	// is so far, turned, which the vector kernel can do.
	const seeds = 16
	z, step := complex(1, 0), turn(frequency)
	for i := range min(seeds, len(m.sin)) {
		m.sin[i], m.cos[i] = float32(imag(z)), float32(real(z))
		z *= step
	}
	for done := seeds; done < len(m.sin); done, z = 2*done, z*z {
		sin, cos := m.sin[done:min(2*done, len(m.sin))], m.cos[done:min(2*done, len(m.sin))]
		Scale(sin, m.sin, float32(real(z)), 0)
		AddScaled(sin, m.cos, float32(imag(z)))
		Scale(cos, m.cos, float32(real(z)), 0)
		AddScaled(cos, m.sin, float32(-imag(z)))
	}
}

// Modulate adds a·sin θ + b·cos θ to dst, where θ is the phase of the carrier.
// The carrier's Sweep is ignored.
func (m *Mixer) Modulate(dst, a, b []float32, carrier Tone) {
	n := min(len(dst), len(a), len(b))
	m.tune(carrier.Frequency, n)
	start := complex64(turn(carrier.Phase))
	k := modulateFast(dst[:n], a, b, m.sin, m.cos, imag(start), real(start))
	modulate(dst[k:n], a[k:], b[k:], m.sin[k:], m.cos[k:], imag(start), real(start))
}

func modulate(x, a, b, sin, cos []float32, sin0, cos0 float32) {
	a, b, sin, cos = a[:len(x)], b[:len(x)], sin[:len(x)], cos[:len(x)]
	for i := range x {
		x[i] += a[i]*(sin0*cos[i]+cos0*sin[i]) + b[i]*(cos0*cos[i]-sin0*sin[i])
	}
}

// Demodulate undoes Modulate, but for the products at twice the carrier's
// frequency: it sets a to 2·src·sin θ and b to 2·src·cos θ.
func (m *Mixer) Demodulate(a, b, src []float32, carrier Tone) {
	n := min(len(src), len(a), len(b))
	m.tune(carrier.Frequency, n)
	start := complex64(2 * turn(carrier.Phase))
	k := demodulateFast(src[:n], a, b, m.sin, m.cos, imag(start), real(start))
	demodulate(src[k:n], a[k:], b[k:], m.sin[k:], m.cos[k:], imag(start), real(start))
}

func demodulate(x, a, b, sin, cos []float32, sin0, cos0 float32) {
	a, b, sin, cos = a[:len(x)], b[:len(x)], sin[:len(x)], cos[:len(x)]
	for i, v := range x {
		a[i], b[i] = v*(sin0*cos[i]+cos0*sin[i]), v*(cos0*cos[i]-sin0*sin[i])
	}
}

const sineBits = 10

// sineTable holds one cycle; linear interpolation in it is exact to 5·10⁻⁶.
var sineTable = func() (table [1<<sineBits + 1]float32) {
	Tone{Frequency: 1.0 / (1 << sineBits)}.Fill(table[:])
	return table
}()

// ModulateFrequency sets dst to a sine wave that starts at the given phase, in
// cycles, and advances by frequency[i] cycles from sample i to the next. That
// lies between −0.5 and 0.5. dst may be frequency.
func ModulateFrequency(dst, frequency []float32, phase float64) {
	dst = dst[:min(len(dst), len(frequency))]
	n, accumulator := modulateFrequencyFast(dst, frequency, uint32(int64((phase-math.Floor(phase))*wholeCycle)))
	modulateFrequency(dst[n:], frequency[n:], accumulator)
}

const wholeCycle = 1 << 32

func modulateFrequency(dst, frequency []float32, accumulator uint32) {
	const fineBits = 32 - sineBits
	for i, f := range frequency[:len(dst)] {
		k := accumulator >> fineBits
		fine := float32(accumulator&(1<<fineBits-1)) * (1.0 / (1 << fineBits))
		dst[i] = sineTable[k] + fine*(sineTable[k+1]-sineTable[k])
		accumulator += uint32(int32(f * wholeCycle))
	}
}
