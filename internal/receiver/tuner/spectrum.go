package tuner

import (
	"math"
	"slices"

	"github.com/mjibson/go-dsp/window"
	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Spectrum is the two-sided spectrum of I/Q, by Welch's method.
type Spectrum struct {
	// Power runs from minus half the rate upwards. A steady carrier in the middle
	// of a bin reads the square of its amplitude.
	Power []float64
	Rate  standard.Hertz
}

// noiseBins is the noise bandwidth of the Blackman window, and lobeBins the reach of its main lobe.
const noiseBins, lobeBins = 1.727, 3

// NewSpectrum analyses interleaved I and Q, of which there are at least size pairs.
func NewSpectrum(iq []float32, rate standard.Hertz, size int) *Spectrum {
	s := &Spectrum{make([]float64, size), rate}
	fft, weights, z := fourier.NewCmplxFFT(size), window.Blackman(size), make([]complex128, size)
	segments := len(iq) / (2 * size)
	for segment := range segments {
		x := iq[2*size*segment:]
		for i, w := range weights {
			z[i] = complex(w*float64(x[2*i]), w*float64(x[2*i+1]))
		}
		for i, c := range fft.Coefficients(z, z) {
			s.Power[(i+size/2)%size] += real(c)*real(c) + imag(c)*imag(c)
		}
	}
	gain := floats.Sum(weights)
	floats.Scale(1/(gain*gain*float64(segments)), s.Power)
	return s
}

func (s *Spectrum) spacing() standard.Hertz { return s.Rate / standard.Hertz(len(s.Power)) }

// Resolution returns the noise bandwidth of a bin.
func (s *Spectrum) Resolution() standard.Hertz { return noiseBins * s.spacing() }

// Frequency returns a bin's frequency.
func (s *Spectrum) Frequency(bin int) standard.Hertz {
	return standard.Hertz(bin-len(s.Power)/2) * s.spacing()
}

// Holds reports whether a frequency is within the band.
func (s *Spectrum) Holds(f standard.Hertz) bool { return -s.Rate/2 < f && f < s.Rate/2 }

// around returns the bins within reach of a frequency, and the number of the first.
func (s *Spectrum) around(f, reach standard.Hertz) (bins []float64, first int) {
	bin := func(f standard.Hertz) int { return int(math.Round(float64(f/s.spacing()))) + len(s.Power)/2 }
	first = min(max(bin(f-reach), 0), len(s.Power))
	return s.Power[first:min(max(bin(f+reach)+1, first), len(s.Power))], first
}

// band returns the power within reach of a frequency.
func (s *Spectrum) band(f, reach standard.Hertz) float64 {
	bins, _ := s.around(f, reach)
	return floats.Sum(bins) / noiseBins
}

// line returns the power of a steady carrier.
func (s *Spectrum) line(f standard.Hertz) float64 { return s.band(f, lobeBins*s.spacing()) }

// floor returns the power in a bin between the lines of the spectrum.
func (s *Spectrum) floor(f, reach standard.Hertz) float64 {
	bins, _ := s.around(f, reach)
	if len(bins) == 0 {
		return 0
	}
	bins = slices.Clone(bins)
	slices.Sort(bins)
	return bins[len(bins)/3]
}

// strongest returns the frequency of the strongest line within reach of another.
func (s *Spectrum) strongest(f, reach standard.Hertz) standard.Hertz {
	bins, first := s.around(f, reach)
	if len(bins) == 0 {
		return f
	}
	peak := first + floats.MaxIdx(bins)
	if peak == 0 || peak == len(s.Power)-1 {
		return s.Frequency(peak)
	}
	// The main lobe is nearly a parabola in decibels.
	a, b, c := math.Log(s.Power[peak-1]), math.Log(s.Power[peak]), math.Log(s.Power[peak+1])
	if shift := (a - c) / (2 * (a - 2*b + c)); math.Abs(shift) <= 0.5 {
		return s.Frequency(peak) + standard.Hertz(shift)*s.spacing()
	}
	return s.Frequency(peak)
}
