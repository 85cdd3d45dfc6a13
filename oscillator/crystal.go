package oscillator

import (
	"errors"
	"math/big"

	"github.com/cvbsgen/cvbsgen/standard"
)

// crystal is a voltage-controlled crystal oscillator. It never jumps: its
// phase is the running sum of its frequency.
type crystal struct {
	nominal    standard.Hertz
	linePeriod standard.Seconds
	lineStep   phase // gained in a nominal line at the nominal frequency

	phase   phase   // at the coming 0H
	offTune float64 // its own fractional error
	pull    float64 // the fractional change that the control voltage makes
}

func newCrystal(lineRate, frequency standard.Rate) (crystal, error) {
	if lineRate.IsZero() || frequency.IsZero() {
		return crystal{}, errors.New("an oscillator needs a line rate and a subcarrier frequency")
	}
	step, err := fractionOf(new(big.Rat).Quo(frequency.Rat(), lineRate.Rat()))
	return crystal{
		nominal: frequency.Hertz(), linePeriod: lineRate.Period(), lineStep: step, phase: phase{0, step.perCycle},
	}, err
}

func (c *crystal) deviation() float64 { return c.offTune + c.pull }

func (c *crystal) carrier() Carrier {
	return Carrier{c.phase.cycles(), c.nominal * standard.Hertz(1+c.deviation())}
}

// advance returns the phase gained in a line of the given length.
func (c *crystal) advance(period standard.Seconds) phase {
	d, stretch := c.deviation(), float64(period/c.linePeriod)-1
	return c.lineStep.plusCycles(float64(c.nominal) * float64(c.linePeriod) * (d + stretch + d*stretch))
}

func (c *crystal) run(period standard.Seconds) { c.phase = c.phase.plus(c.advance(period)) }
