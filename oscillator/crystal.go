package oscillator

import "github.com/cvbsgen/cvbsgen/standard"

// crystal is a voltage-controlled crystal oscillator. It never jumps: its
// phase is the running sum of its frequency.
type crystal struct {
	phase    phase // at the coming 0H
	lineStep phase // gained in a nominal line at the nominal frequency
	nominal  standard.Hertz
	offTune  float64 // its own fractional error
	pull     float64 // the fractional change that the control voltage makes
}

func (c crystal) deviation() float64 { return c.offTune + c.pull }

func (c crystal) frequency() standard.Hertz {
	return c.nominal * standard.Hertz(1+c.deviation())
}

// advance returns the phase gained in a line that nominally holds the given
// cycles, and is too long by the fraction stretch.
func (c crystal) advance(cycles, stretch float64) phase {
	d := c.deviation()
	return c.lineStep.plusCycles(cycles * (d + stretch + d*stretch))
}

func (c *crystal) run(cycles, stretch float64) {
	c.phase = c.phase.plus(c.advance(cycles, stretch))
}
