package oscillator

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// compare is the phase comparator: a multiplier whose output is averaged over
// the train. That average is the sine of the train's lead over the crystal at
// the middle of the train, less what the two slip apart during it.
func compare(train phase, c crystal) float64 {
	slip := -c.deviation() * trainCycles
	lead := train.minus(c.phase).plusCycles(slip / 2).cycles()
	return dsp.Sinc(slip) * math.Sin(2*math.Pi*lead)
}

// The loop pulls in from 50 ppm within two or three fields.
const (
	naturalFrequency standard.Hertz = 60
	damping          float64        = 0.9
)

// loopFilter turns the comparator's output into the crystal's control voltage,
// here in units of the fractional pull that it causes. Its integrator lets a
// detuned crystal lock with no standing phase error.
type loopFilter struct {
	proportional, integral float64 // gains
	held                   float64 // on the integrator
}

func newLoopFilter(interval standard.Seconds, carrier standard.Hertz) loopFilter {
	fn := float64(naturalFrequency / carrier)
	return loopFilter{
		proportional: 2 * damping * fn,
		integral:     2 * math.Pi * float64(naturalFrequency) * float64(interval) * fn,
	}
}

func (f *loopFilter) charge(pull float64) { f.held = limitPull(pull) }

func (f *loopFilter) next(comparison float64) (pull float64) {
	f.charge(f.held + f.integral*comparison)
	return limitPull(f.held + f.proportional*comparison)
}

func limitPull(pull float64) float64 {
	const limit = float64(PullRange) / 1e6
	return min(max(pull, -limit), limit)
}
