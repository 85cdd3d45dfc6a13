package testkit

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/mjibson/go-dsp/fft"
	"gonum.org/v1/gonum/mat"
)

// Trace is a sampled signal, as on an oscilloscope. Times are in seconds.
type Trace struct {
	Samples []float32
	Rate    float64
	Start   float64 // the time of the first sample
}

// From returns the trace with its times counted from origin.
func (t Trace) From(origin float64) Trace {
	t.Start -= origin
	return t
}

// Time returns the time of a sample.
func (t Trace) Time(i int) float64 { return t.Start + float64(i)/t.Rate }

// Window returns the samples between two times.
func (t Trace) Window(from, to float64) Trace {
	first, end := int(math.Ceil((from-t.Start)*t.Rate)), int(math.Ceil((to-t.Start)*t.Rate))
	return Trace{t.Samples[first:end], t.Rate, t.Time(first)}
}

// At returns the level at any time, by windowed sinc interpolation.
func (t Trace) At(time float64) float64 {
	const reach = 12
	x := (time - t.Start) * t.Rate
	var sum, weights float64
	for i := int(math.Floor(x)) - reach + 1; i <= int(math.Floor(x))+reach; i++ {
		d := math.Pi * (float64(i) - x)
		w := 0.42 + 0.5*math.Cos(d/reach) + 0.08*math.Cos(2*d/reach)
		if d != 0 {
			w *= math.Sin(d) / d
		}
		sum, weights = sum+w*float64(t.Samples[min(max(i, 0), len(t.Samples)-1)]), weights+w
	}
	return sum / weights
}

// Crossing returns the time at which the trace first crosses a level between
// two times, or NaN.
func (t Trace) Crossing(level, from, to float64) float64 {
	w := t.Window(from, to)
	for i := 1; i < len(w.Samples); i++ {
		if (float64(w.Samples[i-1]) < level) != (float64(w.Samples[i]) < level) {
			return Solve(t.At, level, w.Time(i-1), w.Time(i))
		}
	}
	return math.NaN()
}

// Solve returns where f equals level, given two points on either side of that.
func Solve(f func(float64) float64, level, a, b float64) float64 {
	fa, fb := f(a)-level, f(b)-level
	for range 8 { // the Illinois variant of false position
		if fa == fb {
			break
		}
		c := b - fb*(b-a)/(fb-fa)
		fc := f(c) - level
		if fc*fb < 0 {
			a, fa = b, fb
		} else {
			fa /= 2
		}
		b, fb = c, fc
	}
	return b
}

// Mean returns the mean level.
func (t Trace) Mean() (mean float64) {
	for _, v := range t.Samples {
		mean += float64(v) / float64(len(t.Samples))
	}
	return mean
}

// Range returns the lowest and highest sample.
func (t Trace) Range() (low, high float64) {
	return float64(slices.Min(t.Samples)), float64(slices.Max(t.Samples))
}

// Peak returns the largest distance of a sample from 0.
func (t Trace) Peak() float64 {
	low, high := t.Range()
	return max(-low, high)
}

// Sine is Level + Amplitude·sin(2πft + Phase), and how well that fits.
type Sine struct {
	Level     float64
	Amplitude float64
	Phase     float64 // degrees, at time 0
	Residual  float64 // rms
}

// Fit returns the least-squares fit of a sine wave of a given frequency.
func (t Trace) Fit(frequency float64) Sine {
	n := len(t.Samples)
	basis, values := mat.NewDense(n, 3, nil), mat.NewVecDense(n, nil)
	for i, v := range t.Samples {
		sin, cos := math.Sincos(2 * math.Pi * frequency * t.Time(i))
		basis.SetRow(i, []float64{1, sin, cos})
		values.SetVec(i, float64(v))
	}
	var x, miss mat.VecDense
	if err := x.SolveVec(basis, values); err != nil {
		return Sine{math.NaN(), math.NaN(), math.NaN(), math.NaN()}
	}
	miss.MulVec(basis, &x)
	miss.SubVec(&miss, values)
	amplitude, phase := cmplx.Polar(complex(x.AtVec(1), x.AtVec(2)))
	return Sine{x.AtVec(0), amplitude, phase * 180 / math.Pi, miss.Norm(2) / math.Sqrt(float64(n))}
}

// Frequency returns the frequency, between low and high, whose sine fits best.
// The two must be less than 1/duration from it.
func (t Trace) Frequency(low, high float64) float64 {
	for high-low > 1 {
		third := (high - low) / 3
		if t.Fit(low+third).Residual < t.Fit(high-third).Residual {
			high -= third
		} else {
			low += third
		}
	}
	return low
}

// WorstSpur returns the largest spectral line, in dB against a tone, that lies
// clear of that tone and of 0 Hz.
func (t Trace) WorstSpur(tone float64) float64 {
	const mainLobe, padding = 4.5, 4
	n := len(t.Samples)
	x := make([]float64, padding*n)
	for i, v := range t.Samples {
		a := 2 * math.Pi * float64(i) / float64(n-1) // Blackman-Harris, −92 dB
		x[i] = float64(v) * (0.35875 - 0.48829*math.Cos(a) + 0.14128*math.Cos(2*a) - 0.01168*math.Cos(3*a))
	}
	var wanted, spur float64
	bin := t.Rate / float64(n)
	for k, c := range fft.FFTReal(x)[:len(x)/2+1] {
		switch f := float64(k) * bin / padding; {
		case math.Abs(f-tone) < mainLobe*bin:
			wanted = max(wanted, cmplx.Abs(c))
		case f > mainLobe*bin:
			spur = max(spur, cmplx.Abs(c))
		}
	}
	return Decibels(spur / wanted)
}

// Decibels converts a ratio of amplitudes.
func Decibels(ratio float64) float64 { return 20 * math.Log10(ratio) }

// Wrap brings an angle in degrees between −180 and 180.
func Wrap(degrees float64) float64 { return math.Remainder(degrees, 360) }
