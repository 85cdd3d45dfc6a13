// Package oscillator derives a colour subcarrier from the line frequency, in
// the manner of W. Bruch's patent ES 350150.
//
// Each line pulse starts a start-stop oscillator, which rings for a few cycles
// near the subcarrier frequency. A phase comparator sets that train against a
// crystal oscillator, and steers the crystal through a loop filter. The crystal
// is the subcarrier. The parts are modelled once a line, which is as often as
// anything happens to the loop.
package oscillator

import (
	"fmt"
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// PPM is a fractional error of frequency in parts per million.
type PPM float64

func (p PPM) fraction() float64 { return float64(p) / 1e6 }

// PullRange is how far the control voltage can move the crystal either way.
// Being narrow, it keeps the loop off the false locks one line rate away.
const PullRange PPM = 100

const maxError PPM = 10_000

// Tuning holds what a user can change about the circuit. The zero Tuning is a
// perfect crystal in a loop that has settled.
type Tuning struct {
	// CrystalError is how far the crystal is off frequency when not pulled.
	CrystalError PPM
	// ColdStart starts the loop as at switch-on: the loop filter empty, and
	// the crystal a third of a cycle away from the trains.
	ColdStart bool
}

// Check reports a tuning that is out of range.
func (t Tuning) Check() error {
	if !(math.Abs(float64(t.CrystalError)) <= float64(maxError)) {
		return fmt.Errorf("a crystal error of %g ppm is out of range; keep it within ±%g", t.CrystalError, maxError)
	}
	return nil
}

// Carrier is the subcarrier during one line.
type Carrier struct {
	Phase     float64 // at 0H, in cycles from 0 to 1
	Frequency standard.Hertz
}

// Tone returns the carrier as samples see it, given their times in seconds after 0H.
func (c Carrier) Tone(t dsp.Timebase) dsp.Tone {
	f := float64(c.Frequency)
	return dsp.Tone{Phase: c.Phase + f*t.Start, Frequency: f * t.Step}
}

// Loop makes one subcarrier from the line drive.
type Loop struct {
	sequence int64 // lines after which the trains repeat
	locked   bool  // false leaves the crystal running free
	circuit
}

// naturalFrequency lets the loop pull in from 50 ppm within two or three fields.
const naturalFrequency standard.Hertz = 60

// circuit is everything that changes from line to line.
type circuit struct {
	startStop startStop
	filter    loopFilter
	crystal   crystal
}

// New returns the loop for a subcarrier, at 0H of line 1 of frame 1. A
// subcarrier that is not locked gets the crystal alone.
func New(lineRate standard.Rate, sub standard.Subcarrier, tuning Tuning) (*Loop, error) {
	if err := tuning.Check(); err != nil {
		return nil, err
	}
	c, err := newCrystal(lineRate, sub.Frequency)
	if err != nil {
		return nil, err
	}
	start := c.lineStep.times(int64(1 - sub.ZeroLine))
	c.phase, c.offTune = start, tuning.CrystalError.fraction()
	l := &Loop{sequence: c.lineStep.period(), locked: sub.Locked, circuit: circuit{
		startStop{phase: start, switchStep: c.lineStep}, newLoopFilter(naturalFrequency, c.nominal, c.linePeriod, PullRange), c,
	}}
	switch {
	case !l.locked:
	case tuning.ColdStart:
		l.crystal.phase = start.plusCycles(1.0 / 3)
	default:
		l.filter.charge(-l.crystal.offTune)
		l.crystal.pull = l.filter.held
	}
	return l, nil
}

// Next takes a line pulse, and returns the subcarrier for the line that it
// begins. The next pulse will come after period.
func (l *Loop) Next(period standard.Seconds) Carrier {
	if l.locked {
		l.crystal.pull = l.filter.next(compare(l.startStop.fire(), &l.crystal))
	}
	carrier := l.crystal.carrier()
	l.crystal.run(period)
	return carrier
}

// Skip has the effect of so many calls of Next with the nominal line period,
// to the last bit. It takes no time once the loop has settled; a loop that
// cannot lock has to be run through every line.
func (l *Loop) Skip(lines int64) {
	if !l.locked {
		l.crystal.phase = l.crystal.phase.plus(l.crystal.advance(l.crystal.linePeriod).times(lines))
		return
	}
	// The circuit has finitely many states. Once it comes back to one, it
	// repeats for ever; Brent's method finds that with one state remembered.
	seen, since, patience := l.circuit, int64(0), l.sequence
	for lines > 0 {
		l.Next(l.crystal.linePeriod)
		lines--
		since++
		if l.circuit == seen {
			lines %= since
		}
		if since == patience {
			seen, since, patience = l.circuit, 0, 2*patience
		}
	}
}
