package samples

import (
	"math"
	"math/big"
)

// Step is the positive number of input samples from one output of a [Resampler] to
// the next. [ExactStep], [Ratio] and [FloatStep] round differently, so exchanging one
// for another changes the last bits of a few outputs.
type Step interface {
	// Position returns where output n falls, in input samples after the one at origin.
	Position(n, origin int64) float64
	// Count returns the number of outputs that fall before an input sample. It is
	// not positive unless the index is.
	Count(input int64) int64
	// Float returns the step as a floating-point number.
	Float() float64
}

// ExactStep is a fraction, which never drifts. It allocates, so it suits long blocks.
type ExactStep struct{ step *big.Rat }

// NewExactStep returns the step from one sample rate to another.
func NewExactStep(from, to *big.Rat) ExactStep { return ExactStep{new(big.Rat).Quo(from, to)} }

// Position implements [Step].
func (s ExactStep) Position(n, origin int64) float64 {
	position := new(big.Rat).Mul(s.step, big.NewRat(n, 1))
	x, _ := position.Sub(position, big.NewRat(origin, 1)).Float64()
	return x
}

// Count implements [Step].
func (s ExactStep) Count(input int64) int64 { return countSteps(input, s.step.Num(), s.step.Denom()) }

// Float implements [Step].
func (s ExactStep) Float() float64 {
	x, _ := s.step.Float64()
	return x
}

// countSteps returns input ÷ (num/den), rounded up.
func countSteps(input int64, num, den *big.Int) int64 {
	negated := new(big.Int).Mul(big.NewInt(-input), den)
	return -negated.Div(negated, num).Int64() // Div rounds down
}

// FloatStep is for a rate that is known only as a floating-point number.
type FloatStep float64

// Position implements [Step].
func (s FloatStep) Position(n, origin int64) float64 { return float64(n)*float64(s) - float64(origin) }

// Count implements [Step].
func (s FloatStep) Count(input int64) int64 { return int64(math.Ceil(float64(input) / float64(s))) }

// Float implements [Step].
func (s FloatStep) Float() float64 { return float64(s) }
