package dsp

import (
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Filter specifies the response of a resampler. Frequencies are in cycles per
// input sample.
type Filter struct {
	// Response is the wanted gain and phase; nil is flat.
	Response func(frequency float64) complex128
	// Response is met up to Pass, which is below 0.5, and the gain is zero
	// from Stop on. To reject just the images of the pass band, Stop is 1 − Pass.
	Pass, Stop float64
	// Tolerance is the largest error allowed outside the transition band,
	// images included, as a fraction of the gain or of 1, whichever is larger.
	Tolerance float64
}

const (
	maxTaps = 384
	// transitionWeight lets the fit follow the transition band loosely, which
	// is enough to keep its gain from running away there.
	transitionWeight = 0.003
)

// NewResampler returns the shortest resampler that meets f. Each of its phases
// is a weighted least-squares fit to the response, delayed by that phase.
func NewResampler(f Filter) (*Resampler, error) {
	if !(0 < f.Pass && f.Pass < 0.5 && f.Pass < f.Stop && f.Tolerance > 0) {
		return nil, errors.New("a filter needs a tolerance, " +
			"and a pass band that ends below its stop band and half the input rate")
	}
	f.Stop = min(f.Stop, 1-f.Pass)
	for taps := tapGroup; taps <= maxTaps; taps += tapGroup * (1 + taps/64) {
		if fit := newFit(f, taps); fit != nil && fit.worstError() <= f.Tolerance {
			return fit.resampler(), nil
		}
	}
	return nil, errors.New("the filter is too sharp to build; widen its bandwidth or its transition band")
}

// gain returns the wanted response with a raised-cosine transition band.
func (f Filter) gain(frequency float64) complex128 {
	if frequency >= f.Stop {
		return 0
	}
	g := complex(1, 0)
	if f.Response != nil {
		g = f.Response(frequency)
	}
	x := max(0, frequency-f.Pass) / (f.Stop - f.Pass)
	return g * complex(0.5+0.5*math.Cos(math.Pi*x), 0)
}

// fit is the least-squares problem for one length of filter. Every probe
// frequency gives it two equations, the real and the imaginary part.
type fit struct {
	taps   int
	dc     float64
	probes []probe
	basis  *mat.Dense // the weighted response of each tap to each probe
	solver *mat.Dense // the pseudo-inverse of basis
}

type probe struct {
	frequency, weight float64
	inTransition      bool
	gain, image       complex128 // at frequency, and at frequency − 1
}

func newFit(f Filter, taps int) *fit {
	frequencies := floats.Span(make([]float64, 3*taps+32), 0, 0.5)
	frequencies = append(frequencies, f.Pass, min(f.Stop, 0.5)) // where the error is largest
	p := &fit{
		taps:   taps,
		dc:     real(f.gain(0)),
		basis:  mat.NewDense(2*len(frequencies), taps, nil),
		solver: new(mat.Dense),
	}
	for j, frequency := range frequencies {
		q := newProbe(f, frequency)
		p.probes = append(p.probes, q)
		for k := range taps {
			sin, cos := math.Sincos(2 * math.Pi * q.frequency * float64(k-lead(taps)))
			p.basis.Set(2*j, k, q.weight*cos)
			p.basis.Set(2*j+1, k, q.weight*sin)
		}
	}
	var normal mat.SymDense
	var cholesky mat.Cholesky
	normal.SymOuterK(1, p.basis.T())
	if !cholesky.Factorize(&normal) || cholesky.SolveTo(p.solver, p.basis.T()) != nil {
		return nil
	}
	return p
}

func newProbe(f Filter, frequency float64) probe {
	q := probe{frequency: frequency, gain: f.gain(frequency), image: cmplx.Conj(f.gain(1 - frequency))}
	q.weight = 1 / max(1, cmplx.Abs(q.gain))
	q.inTransition = f.Pass < frequency && frequency < f.Stop
	if q.inTransition {
		q.weight *= transitionWeight
	}
	return q
}

// solve returns the kernel that reads the input at an offset from 0 to 1, and
// the weighted response that it was to have.
func (p *fit) solve(offset float64) (kernel, wanted *mat.VecDense) {
	wanted = mat.NewVecDense(2*len(p.probes), nil)
	imageTurn := cmplx.Rect(1, -2*math.Pi*offset)
	for j, q := range p.probes {
		g := (q.gain + q.image*imageTurn) * cmplx.Rect(q.weight, 2*math.Pi*q.frequency*offset)
		wanted.SetVec(2*j, real(g))
		wanted.SetVec(2*j+1, imag(g))
	}
	kernel = new(mat.VecDense)
	kernel.MulVec(p.solver, wanted)
	return kernel, wanted
}

func (p *fit) worstError() (worst float64) {
	for _, offset := range []float64{0, 0.25, 0.5, 0.75, 1} {
		kernel, wanted := p.solve(offset)
		var miss mat.VecDense
		miss.MulVec(p.basis, kernel)
		miss.SubVec(&miss, wanted)
		for j, q := range p.probes {
			if !q.inTransition {
				worst = max(worst, math.Hypot(miss.AtVec(2*j), miss.AtVec(2*j+1)))
			}
		}
	}
	return worst
}

// resampler solves for a few offsets and interpolates between them: a tap
// changes so smoothly with the offset that a cubic is exact to 10⁻⁶.
func (p *fit) resampler() *Resampler {
	const knots = 64
	var solved [knots + 3][]float64 // from one knot before offset 0
	for i := range solved {
		kernel, _ := p.solve(float64(i-1) / knots)
		solved[i] = kernel.RawVector().Data
	}
	r := &Resampler{p.taps, make([]float32, p.taps*phases)}
	kernel := make([]float64, p.taps)
	for phase := range phases {
		around := solved[phase*knots/phases:]
		x := float64(phase*knots%phases) / phases
		for k := range kernel {
			kernel[k] = cubic(around[0][k], around[1][k], around[2][k], around[3][k], x)
		}
		r.setPhase(phase, kernel, p.dc)
	}
	return r
}

// cubic returns Lagrange's polynomial through four values at −1, 0, 1 and 2.
func cubic(a, b, c, d, x float64) float64 {
	return (x-1)*(x-2)*(b*(x+1)/2-a*x/6) + x*(x+1)*(d*(x-1)/6-c*(x-2)/2)
}
