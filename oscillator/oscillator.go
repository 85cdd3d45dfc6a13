// Package oscillator derives a colour subcarrier from the line frequency, in
// the manner of W. Bruch's patent ES 350150.
//
// A line pulse starts a start-stop oscillator, which rings for a few cycles
// near the subcarrier frequency. A phase comparator sets that train against a
// crystal oscillator, and steers the crystal through a loop filter. The crystal
// is the subcarrier. The parts are modelled once a line, which is as often as
// anything happens to the loop. One line drive may feed any number of loops.
//
// A loop starts settled, with the control voltage already cancelling the crystal's
// error. A steady error within the pull range therefore changes nothing, and does
// not exercise the feedback. The feedback shows after a cold start, against drift
// or phase noise, and when the line rate changes.
package oscillator

import (
	"math"
	"math/rand/v2"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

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
	tuning Tuning
	closed bool       // false leaves the crystal running free
	noise  *rand.Rand // nil if there is none
	circuit
}

// circuit is everything that changes from line to line.
type circuit struct {
	startStop    startStop
	output, lead float64 // of the comparator, at the latest train
	filter       loopFilter
	crystal      crystal
	detector     lockDetector
}

// New returns the loop for a subcarrier, at 0H of line 1 of frame 1. A
// subcarrier that is not locked gets the crystal alone.
func New(lineRate standard.Rate, sub standard.Subcarrier, tuning Tuning) (*Loop, error) {
	t := tuning.withDefaults()
	l := &Loop{tuning: t, closed: sub.Locked}
	var err error
	if l.crystal, err = newCrystal(lineRate, sub.Frequency); err != nil {
		return nil, err
	}
	l.startStop.every = 1
	if l.closed {
		if l.startStop, err = newStartStop(lineRate, sub, t, l.crystal.phase); err != nil {
			return nil, err
		}
	}
	if err := t.check(l.trainRate()); err != nil {
		return nil, err
	}
	l.crystal.phase, l.crystal.offTune = l.crystal.lineStep.times(int64(1-sub.ZeroLine)), t.CrystalError.fraction()
	if t.PhaseNoise > 0 {
		l.noise = rand.New(rand.NewPCG(t.Seed, math.Float64bits(float64(l.crystal.nominal))))
	}
	if l.closed {
		l.close(sub.ZeroLine)
	}
	return l, nil
}

func (l *Loop) trainRate() standard.Hertz {
	return 1 / standard.Hertz(float64(l.startStop.every)*float64(l.crystal.linePeriod))
}

// close connects the loop, cold or in the state to which it would settle.
func (l *Loop) close(zeroLine int) {
	for range zeroLine - 1 {
		l.startStop.back()
	}
	interval := standard.Seconds(1 / l.trainRate())
	l.filter = newLoopFilter(l.tuning.Bandwidth, l.crystal.nominal, interval, l.tuning.PullRange)
	if l.tuning.ColdStart {
		l.crystal.phase = l.crystal.phase.plusCycles(float64(l.tuning.StartPhase) / 360)
		return
	}
	l.filter.charge(-l.crystal.offTune)
	l.crystal.pull = l.filter.held
	l.crystal.phase = l.crystal.phase.plusCycles(l.startStop.slip(&l.crystal) / 2)
	if l.crystal.deviation() == 0 {
		l.detector.steady = linesToLock
	}
}

// Next takes a line pulse, and returns the subcarrier for the line that it
// begins. The next pulse will come after period.
func (l *Loop) Next(period standard.Seconds) Carrier {
	if l.closed {
		if train, ok := l.startStop.next(); ok {
			l.output, l.lead = compare(train, l.crystal.phase, l.startStop.slip(&l.crystal))
			l.crystal.pull = l.filter.next(l.output)
		}
		l.detector.next(l.lead, math.Abs(l.crystal.pull) >= l.filter.limit && l.crystal.deviation() != 0)
	}
	carrier := l.crystal.carrier()
	l.crystal.run(period)
	if l.tuning.Drift != 0 {
		limit := maxError.fraction()
		l.crystal.offTune = min(max(l.crystal.offTune+l.tuning.Drift.fraction()*float64(period), -limit), limit)
	}
	if l.noise != nil {
		l.crystal.phase = l.crystal.phase.plusCycles(float64(l.tuning.PhaseNoise) / 360 * l.noise.NormFloat64())
	}
	return carrier
}

// Probe holds the inner signals of a loop, after the latest line pulse.
type Probe struct {
	// Lead is the latest train's phase lead over the crystal, and Comparator the
	// comparator's output for it, from −1 to 1.
	Lead       standard.Degrees
	Comparator float64
	// Pull is what the control voltage adds to the crystal's frequency.
	Pull  PPM
	State State
}

// Probe returns the inner signals.
func (l *Loop) Probe() Probe {
	p := Probe{standard.Degrees(360 * l.lead), l.output, PPM(1e6 * l.crystal.pull), Unlocked}
	switch {
	case !l.closed:
		p.State = FreeRunning
	case !l.detector.locked():
	case math.Abs(l.crystal.deviation())*float64(l.crystal.nominal) > float64(l.trainRate())/2:
		p.State = FalseLock
	default:
		p.State = Locked
	}
	return p
}

// Skip has the effect of so many calls of Next with the nominal line period,
// to the last bit. It takes no time once the circuit has settled. One that
// drifts, is noisy or cannot lock has to be run through every line.
func (l *Loop) Skip(lines int64) {
	steady := l.noise == nil && l.tuning.Drift == 0
	if steady && !l.closed {
		l.crystal.phase = l.crystal.phase.plus(l.crystal.advance(l.crystal.linePeriod).times(lines))
		return
	}
	// The circuit has finitely many states. Once it comes back to one, it
	// repeats for ever; Brent's method finds that with one state remembered.
	seen, since, searchLength := l.circuit, int64(0), l.crystal.lineStep.period()
	for lines > 0 {
		l.Next(l.crystal.linePeriod)
		lines--
		since++
		if steady && l.circuit == seen {
			lines %= since
		}
		if since == searchLength {
			seen, since, searchLength = l.circuit, 0, 2*searchLength
		}
	}
}
