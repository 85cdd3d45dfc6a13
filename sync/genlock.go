package sync

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Genlock pulls a generator into step with a reference, in the manner of
// Philips's patent ES 331948: without a jump, by running it slow or fast.
type Genlock struct {
	// Reference is any signal that a [Separator] can follow, of the generator's
	// own raster. Its first sample is at the time of the generator's.
	Reference Reader
	Rate      standard.Rate

	Mode  GenlockMode
	Servo Servo
	// Step is the fraction by which the servo changes the line rate: always, if
	// it is digital, and at most, if proportional. 0 means 0.125 % and 1 %.
	Step float64
	// Delay makes the generator later than the reference, by up to a frame either way.
	Delay standard.Seconds
}

// GenlockMode says which field pulses are compared.
type GenlockMode int

// The modes of genlock.
const (
	// FrameLock compares odd fields only, so that their parity ends up right.
	FrameLock GenlockMode = iota
	// FieldLock compares every field, whatever its parity, and takes half as long.
	FieldLock
	// FieldReset does jump: it is the external reset of [Clock80]'s field divider.
	FieldReset
)

// Servo is the way in which the error of the field pulses steers the line rate.
type Servo int

// The servos.
const (
	// Proportional counts half lines during the error, and holds the count.
	Proportional Servo = iota
	// Digital steps by a fixed amount.
	Digital
)

// GenlockState is the condition of genlock.
type GenlockState string

// The states of genlock.
const (
	Pulling     GenlockState = "pulling"
	InStep      GenlockState = "in step"
	HoldingOver GenlockState = "holding over"
)

// GenlockProbe holds the inner signals of genlock at the latest line. Errors are
// positive when the generator is late.
type GenlockProbe struct {
	// X ("slow down") and Y ("speed up") are the comparator's flip-flops.
	X, Y       bool
	FieldError standard.Seconds // at the latest comparison
	// LineError is the line discriminator's, against the nearest line pulse.
	LineError standard.Seconds
	// LineLoop is true while the discriminator steers, and false while the servo does.
	LineLoop bool
	State    GenlockState
}

func (g Genlock) check(r standard.Raster, hasReset bool) error {
	const largestStep = 0.02
	switch {
	case r.FieldSyncAt(0) == 0:
		return fmt.Errorf("genlock compares field pulses, and the %d-line raster has none; "+
			"leave it out, or change the standard", r.Lines)
	case g.Mode < FrameLock || g.Mode > FieldReset || g.Servo < Proportional || g.Servo > Digital:
		return errors.New("genlock has no such mode or servo; use the named constants")
	case g.Mode == FieldReset && !hasReset:
		return errors.New("only the 80 fH generator has a field reset; choose that timing, or another mode")
	case !(0 <= g.Step && g.Step <= largestStep):
		return fmt.Errorf("a genlock step of %g %% is out of range; keep it above 0 and up to %g",
			100*g.Step, 100*largestStep)
	case !(math.Abs(float64(g.Delay)) <= float64(r.FrameRate().Period())):
		return fmt.Errorf("the offset from the reference is out of range; keep it within %d lines either way", r.Lines)
	}
	return nil
}

// In lines: a field error below handOver leaves the rest to the line
// discriminator, and one above takeBack calls the servo in again. Both lie above
// half a line, which is what remains when the parities differ.
const handOver, takeBack = 0.55, 0.75

// servo steers the generator's master oscillator.
type servo struct {
	Genlock
	raster standard.Raster
	period standard.Seconds
	reset  func(line int)

	master     *master
	comparator comparator
	lineLoop   lineLoop
	now        standard.Seconds // 0H of the current line
	command    float64          // the servo's stretch
	steady     int              // lines for which the line error has been small
	probe      GenlockProbe
}

func newServo(r standard.Raster, g Genlock, reset func(int)) (*servo, error) {
	g.Step = cmp.Or(g.Step, map[Servo]float64{Proportional: 0.01, Digital: 0.00125}[g.Servo])
	s := &servo{Genlock: g, raster: r, period: r.LineRate.Period(), reset: reset}
	s.probe = GenlockProbe{LineLoop: g.Mode == FieldReset, State: Pulling}
	var err error
	s.master, err = newMaster(r, g.Reference, g.Rate, g.Delay)
	return s, err
}

// steer returns the stretch of the line that begins now.
func (s *servo) steer(now standard.Seconds) float64 {
	s.now = now
	s.master.advance(now, s.masterField)
	for {
		fieldError, ok := s.comparator.run(now)
		if !ok {
			break
		}
		s.compared(fieldError)
	}
	s.probe.X, s.probe.Y = s.comparator.x.set, s.comparator.y.set

	nearest, present := s.master.nearest(now)
	s.probe.LineError = 0
	switch {
	case !present && s.master.lost(now):
		s.command, s.steady, s.probe.State = 0, 0, HoldingOver
		s.comparator = comparator{}
		return s.lineLoop.held
	case !present:
		return s.lineLoop.held + s.command
	}
	s.probe.LineError = now - nearest.at
	if s.Mode == FieldReset && beginsField(s.raster, nearest.number) {
		s.reset(nearest.number)
		s.probe.FieldError, s.comparator.compared = 0, true
	}
	s.updateLock()
	if !s.probe.LineLoop {
		return s.lineLoop.held + s.command
	}
	return s.lineLoop.next(float64(s.probe.LineError / s.period))
}

// updateLock calls the generator in step once both loops have come to rest.
func (s *servo) updateLock() {
	const near, far, lines = 50 * standard.Nanosecond, standard.Microsecond, 200
	switch size := standard.Seconds(math.Abs(float64(s.probe.LineError))); {
	case !s.probe.LineLoop || !s.comparator.compared || size > far:
		s.steady = 0
	case size < near:
		s.steady = min(s.steady+1, lines)
	}
	s.probe.State = Pulling
	if s.steady == lines {
		s.probe.State = InStep
	}
}

// masterField passes on one of the reference's field pulses.
func (s *servo) masterField(field int, at standard.Seconds) {
	switch {
	case s.Mode == FieldLock, s.Mode == FrameLock && field == 0:
		s.comparator.expect(masterPulse, at)
	case s.Mode == FrameLock:
		s.comparator.expect(halfwayReset, at)
	}
}

// begin passes on the generator's own field pulse, if the line has one.
func (s *servo) begin(l *Line) {
	field, offset, ok := fieldPulseIn(s.raster, l.Number)
	at := s.now + standard.Seconds(offset)*l.Duration()
	switch {
	case ok && s.Mode == FieldLock:
		s.comparator.expect(slavePulse, at)
		s.comparator.expect(halfwayReset, at+s.raster.FieldRate().Period()/2)
	case ok && s.Mode == FrameLock && field == 0:
		s.comparator.expect(slavePulse, at)
	}
}

// fieldPulseIn reports whether a field begins in a line, and at what fraction of it.
func fieldPulseIn(r standard.Raster, line int) (field int, offset float64, ok bool) {
	for field := range r.Fields {
		if offset := float64(field*r.Lines)/float64(len(r.Fields)) - float64(line-1); 0 <= offset && offset < 1 {
			return field, offset, true
		}
	}
	return 0, 0, false
}

// beginsField reports whether a line is the first whole one of a field.
func beginsField(r standard.Raster, line int) bool {
	return line == 1 || r.FieldOf(line) != r.FieldOf(line-1)
}

// compared takes the length of an X or a Y pulse.
func (s *servo) compared(fieldError standard.Seconds) {
	lines := float64(fieldError / s.period)
	s.probe.FieldError = fieldError
	s.probe.LineLoop = math.Abs(lines) < handOver || s.probe.LineLoop && math.Abs(lines) < takeBack
	interval := float64(s.raster.Lines)
	if s.Mode == FieldLock {
		interval /= float64(len(s.raster.Fields))
	}
	switch {
	case s.probe.LineLoop:
		s.command = 0
	case s.Servo == Digital:
		s.command = -math.Copysign(s.Step, lines)
	default:
		// Each half line that the pump counts is made up by the next comparison.
		s.command = -min(max(math.Round(2*lines)/2/interval, -s.Step), s.Step)
	}
}

// lineLoop is the line discriminator's loop filter. What its integrator holds is
// the reference's line rate, and so is what the generator keeps if that stops.
type lineLoop struct{ held float64 }

// next takes an error in lines, and returns a stretch.
func (l *lineLoop) next(late float64) float64 {
	const (
		natural = 0.012 // radians a line: 30 Hz
		damping = 0.9
		limit   = 0.01
	)
	stretch := l.held - 2*damping*natural*late
	l.held = min(max(l.held-natural*natural*late, -limit), limit)
	return min(max(stretch, -limit), limit)
}
