package oscillator

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
)

// compare is the phase comparator: a multiplier whose output is averaged over
// the train. That average is the sine of the train's lead over the crystal at
// the middle of the train, less what the two slip apart during it.
func compare(train phase, c *crystal) float64 {
	slip := -c.deviation() * trainCycles
	lead := train.minus(c.phase).plusCycles(slip / 2).cycles()
	return dsp.Sinc(slip) * math.Sin(2*math.Pi*lead)
}
