package oscillator

import (
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// BurstLoop is a receiver's crystal, locked to the colour burst.
//
// Its pull range is far wider than a real crystal's, because the clock of a
// capture can be further off than any transmitter.
type BurstLoop struct {
	filter  loopFilter
	crystal crystal
}

// NewBurstLoop returns a loop at the nominal frequency and phase 0.
func NewBurstLoop(lineRate standard.Rate, sub standard.Subcarrier) (*BurstLoop, error) {
	const (
		natural   standard.Hertz = 250 // averages the noise of some ten bursts
		pullRange PPM            = 30_000
	)
	c, err := newCrystal(lineRate, sub.Frequency)
	if err != nil {
		return nil, err
	}
	return &BurstLoop{newLoopFilter(natural, c.nominal, c.linePeriod, pullRange), c}, nil
}

// Carrier returns the crystal's output at the current 0H.
func (l *BurstLoop) Carrier() Carrier { return l.crystal.carrier() }

// Start rings the crystal up at a phase and a frequency, so that it need not pull in.
func (l *BurstLoop) Start(c Carrier) {
	l.filter.charge(float64(c.Frequency/l.crystal.nominal) - 1)
	l.crystal.pull = l.filter.held
	l.crystal.phase = l.crystal.phase.wrap(0).plusCycles(math.Mod(c.Phase, 1))
}

// Next runs the crystal on to the next 0H, period later. lead is the number of
// cycles by which this line's burst led it, or 0 if the line had none.
func (l *BurstLoop) Next(lead float64, period standard.Seconds) {
	l.crystal.pull = l.filter.next(math.Sin(2 * math.Pi * lead))
	l.crystal.run(period)
	l.crystal.pull = l.filter.held
}
