package oscillator

import (
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

const damping = 0.9

// loopFilter turns the comparator's output into the crystal's control voltage,
// here in units of the fractional pull that it causes. Its integrator lets a
// detuned crystal lock with no standing phase error.
type loopFilter struct {
	proportional, integral float64 // gains
	limit                  float64 // the crystal's pull range
	held                   float64 // on the integrator
}

// newLoopFilter returns the filter that gives a loop its natural frequency,
// when it compares once in every interval.
func newLoopFilter(natural, carrier standard.Hertz, interval standard.Seconds, pullRange PPM) loopFilter {
	ratio := float64(natural / carrier)
	return loopFilter{
		proportional: 2 * damping * ratio,
		integral:     2 * math.Pi * float64(natural) * float64(interval) * ratio,
		limit:        pullRange.fraction(),
	}
}

func (f *loopFilter) charge(pull float64) { f.held = f.limited(pull) }

func (f *loopFilter) next(comparison float64) (pull float64) {
	f.charge(f.held + f.integral*comparison)
	return f.limited(f.held + f.proportional*comparison)
}

func (f *loopFilter) limited(pull float64) float64 { return min(max(pull, -f.limit), f.limit) }
