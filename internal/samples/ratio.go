package samples

import (
	"math/big"
	"math/bits"
)

// Ratio is a number with 64 bits after the point: the cycles of a carrier in one
// sample, or the samples of another rate. Its multiples are good for years of signal.
type Ratio struct {
	whole    int64
	fraction uint64
}

// NewRatio returns num/den, where den is not zero.
func NewRatio(num, den *big.Rat) Ratio {
	r := new(big.Rat).Quo(num, den)
	fixed := new(big.Int).Lsh(r.Num(), 64)
	fixed.Div(fixed, r.Denom())
	whole := new(big.Int).Rsh(fixed, 64)
	return Ratio{whole.Int64(), fixed.Sub(fixed, new(big.Int).Lsh(whole, 64)).Uint64()}
}

// Times returns n × r as a whole number and a fraction from 0 to 1.
func (r Ratio) Times(n int64) (whole int64, fraction float64) {
	high, low := bits.Mul64(uint64(n), r.fraction)
	if n < 0 {
		high -= r.fraction
	}
	return n*r.whole + int64(high), float64(low) / (1 << 64)
}

// Float returns r as a floating-point number.
func (r Ratio) Float() float64 { return float64(r.whole) + float64(r.fraction)/(1<<64) }

// Position implements [Step].
func (r Ratio) Position(n, origin int64) float64 {
	whole, fraction := r.Times(n)
	return float64(whole-origin) + fraction
}

// Count implements [Step].
func (r Ratio) Count(input int64) int64 {
	one := new(big.Int).Lsh(big.NewInt(1), 64)
	fixed := new(big.Int).Mul(big.NewInt(r.whole), one)
	return countSteps(input, fixed.Add(fixed, new(big.Int).SetUint64(r.fraction)), one)
}
