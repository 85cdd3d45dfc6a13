package comb

import "math"

// Pair is two signals of one line, such as U and V.
type Pair [2][]float32

// NewPair returns two signals of n samples.
func NewPair(n int) Pair { return Pair{make([]float32, n), make([]float32, n)} }

func (p *Pair) set(x int, z complex64) { p[0][x], p[1][x] = real(z), imag(z) }

func (p *Pair) at(x int) complex64 { return complex(p[0][x], p[1][x]) }

// lesser is min for numbers that are not negative, without its cost for NaN.
func lesser(a, b float32) float32 {
	return math.Float32frombits(min(math.Float32bits(a), math.Float32bits(b)))
}

// times multiplies in single precision, which Go's own operator does not.
func times(a, b complex64) complex64 {
	return complex(real(a)*real(b)-imag(a)*imag(b), real(a)*imag(b)+imag(a)*real(b))
}

func scale(z complex64, by float32) complex64 { return complex(by*real(z), by*imag(z)) }

func power(z complex64) float32 { return real(z)*real(z) + imag(z)*imag(z) }
