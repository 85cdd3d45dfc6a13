package oscillator

import (
	"errors"
	"math"
	"math/big"
	"math/bits"
)

// phase is an angle in whole parts of a cycle. The number of parts is a
// multiple of the denominator of the cycles in a line, so that a phase can be
// stepped line by line for years without gathering any error.
type phase struct{ parts, perCycle int64 }

// minParts resolves frequency to a microhertz, and leaves a phase exact as a float64.
const minParts = 1 << 40

// fractionOf returns the part of a number of cycles that is not whole.
func fractionOf(cycles *big.Rat) (phase, error) {
	den := cycles.Denom()
	if den.Cmp(big.NewInt(minParts)) > 0 {
		return phase{}, errors.New("the subcarrier is too fine a fraction of the line rate; round it to a millihertz")
	}
	p := phase{new(big.Int).Mod(cycles.Num(), den).Int64(), den.Int64()}
	for p.perCycle < minParts {
		p = phase{2 * p.parts, 2 * p.perCycle}
	}
	return p, nil
}

func (p phase) cycles() float64 { return float64(p.parts) / float64(p.perCycle) }

func (p phase) wrap(parts int64) phase {
	parts %= p.perCycle
	if parts < 0 {
		parts += p.perCycle
	}
	return phase{parts, p.perCycle}
}

func (p phase) plus(q phase) phase { return p.wrap(p.parts + q.parts) }

func (p phase) minus(q phase) phase { return p.wrap(p.parts - q.parts) }

func (p phase) plusCycles(cycles float64) phase {
	return p.wrap(p.parts + int64(math.Round(cycles*float64(p.perCycle))))
}

func (p phase) times(n int64) phase {
	hi, lo := bits.Mul64(uint64(p.parts), uint64(p.wrap(n).parts))
	return phase{int64(bits.Rem64(hi, lo, uint64(p.perCycle))), p.perCycle}
}

// period returns the number of such steps that make whole cycles.
func (p phase) period() int64 { return big.NewRat(p.parts, p.perCycle).Denom().Int64() }

// plusFraction adds a fraction of a cycle that is a whole number of parts.
func (p phase) plusFraction(cycles *big.Rat) phase {
	parts := new(big.Int).Mul(cycles.Num(), big.NewInt(p.perCycle))
	return p.wrap(p.parts + parts.Quo(parts, cycles.Denom()).Int64())
}
