package oscillator

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
)

// compare is the phase comparator: a multiplier whose output is averaged over
// the train. That average is the sine of the train's lead over the crystal at
// the middle of the train, less what the two slip apart during it.
func compare(train, crystal phase, slip float64) (output, lead float64) {
	lead = math.Remainder(train.minus(crystal).plusCycles(slip/2).cycles(), 1)
	// No multiplier is balanced well enough to hold a loop at half a cycle.
	const opposite = 0.5 - 1e-6
	return dsp.Sinc(slip) * math.Sin(2*math.Pi*min(max(lead, -opposite), opposite)), lead
}

// State is the condition of a loop.
type State string

// The states of a loop.
const (
	FreeRunning State = "free-running"
	Unlocked    State = "unlocked"
	Locked      State = "locked"
	// FalseLock is a steady lock a whole number of train rates off frequency.
	FalseLock State = "falsely locked"
)

// lockDetector counts the lines for which the comparator has stayed near its
// null, with the control voltage clear of its limits.
type lockDetector struct{ steady int }

// linesToLock is 10 ms or so.
const linesToLock = 160

func (d *lockDetector) next(lead float64, saturated bool) {
	const nearNull = 20.0 / 360
	d.steady = min(d.steady+1, linesToLock)
	if math.Abs(lead) > nearNull || saturated {
		d.steady = 0
	}
}

func (d *lockDetector) locked() bool { return d.steady == linesToLock }
