package sync

import (
	"fmt"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Clock80 is the pulse generator of Philips's patent ES 389168, in which every
// edge comes from one clock at 80 times the line rate.
type Clock80 struct {
	// Delay is the delay of one flip-flop, which the circuit uses to trim its widths.
	Delay standard.Seconds
}

// wiring is the setting of the generator's switch between 625 and 525 lines.
type wiring struct {
	fieldDividers [2]int // in series, from twice the line rate to the field rate
	group         int    // half lines in each group of equalising or broad pulses
	lineOne       int    // the field count at line 1; 0 is the first equalising pulse
	blankingEnd   int    // the clock at which line blanking ends
	delay         standard.Seconds
}

var wirings = map[int]wiring{
	625: {[2]int{25, 25}, 5, 5, 22, 70 * standard.Nanosecond},
	525: {[2]int{21, 25}, 6, 0, 21, 0.001 * 286 / 4.5e6},
}

// PatentClock80 returns the generator with the patent's own delay for a raster:
// 70 ns on 625 lines, and a thousandth of a line on 525.
func PatentClock80(r standard.Raster) Clock80 { return Clock80{wirings[r.Lines].delay} }

func (c Clock80) check(r standard.Raster) error {
	const longest = 350 * standard.Nanosecond // two must fit within a clock
	if _, ok := wirings[r.Lines]; !ok || len(r.Fields) != 2 {
		return fmt.Errorf("the 80 fH generator counts interlaced 525 or 625 lines, not %d; use the standard timing",
			r.Lines)
	}
	if !(0 <= c.Delay && c.Delay <= longest) {
		return fmt.Errorf("a flip-flop delay of %.4g ns is out of range; keep it from 0 to %.0f",
			c.Delay/standard.Nanosecond, longest/standard.Nanosecond)
	}
	return nil
}

// The clocks of a half line at which the decoding gates fire.
const (
	clocksInHalfLine = 40

	broadEnd      = 3
	blankingStart = 7
	syncStart     = 9
	equalisingEnd = 12
	lineSyncEnd   = 15
	burstStart    = 16
	burstEnd      = 19

	fieldBlanking = 40 // half lines
)

// divider is a counter that carries into the next.
type divider struct{ count, modulus int }

func (d *divider) step() (carry bool) {
	d.count = (d.count + 1) % d.modulus
	return d.count == 0
}

// counterChain is the generator at work, clock by clock.
type counterChain struct {
	wiring
	raster standard.Raster
	signs  []int // of V, by the state of the PAL switch; nil without a burst

	clock, half divider
	field       [2]divider
	palSwitch   divider

	sync, blanking, burst bool // flip-flops
	burstArmed            bool // the PAL window waits for the switch
	burstSuppressed       int  // lines left of it

	line  Line             // being made
	pulse int              // the sync pulse of line that is under way
	now   standard.Seconds // the time of the current clock after 0H
}

func newCounterChain(std standard.Standard, c Clock80, frame int64) *counterChain {
	w := wirings[std.Raster.Lines]
	w.delay = c.Delay
	chain := &counterChain{
		wiring: w, raster: std.Raster, blanking: true,
		clock: divider{syncStart, clocksInHalfLine}, half: divider{0, 2}, palSwitch: divider{0, 1},
		field: [2]divider{{0, w.fieldDividers[0]}, {0, w.fieldDividers[1]}},
	}
	if std.QAM != nil {
		chain.signs, chain.palSwitch.modulus = std.QAM.VSwitch, len(std.QAM.VSwitch)
	}
	// The chain repeats after two frames. Running through them sets its flip-flops.
	chain.reset(1)
	for range (2 + int(frame%2)) * std.Raster.Lines {
		chain.next()
	}
	return chain
}

// fieldCount returns the half lines since the first equalising pulse.
func (c *counterChain) fieldCount() int {
	return c.field[0].count + c.field[0].modulus*c.field[1].count
}

// reset is the external field reset, before a line: it presets the field divider
// so that the line has the given number. In a divider that is in step it changes nothing.
func (c *counterChain) reset(line int) {
	count := (2*(line-1) + c.lineOne) % c.raster.Lines
	c.field[0].count, c.field[1].count = count%c.field[0].modulus, count/c.field[0].modulus
}

// number returns the number of the line that is beginning. A field has an odd number
// of half lines, so only one of the two fields has a line begin at each count.
func (c *counterChain) number() int {
	halfLines := (c.fieldCount() - c.lineOne + c.raster.Lines) % c.raster.Lines
	return (halfLines+halfLines%2*c.raster.Lines)/2 + 1
}

func (c *counterChain) next() Line {
	period := c.raster.LineRate.Period()
	c.line = Line{Number: c.number(), Period: period}
	c.line.Field = c.raster.FieldOf(c.line.Number)
	c.gateBurst()
	for tick := range 2 * clocksInHalfLine {
		// Line sync itself comes two flip-flops after its clock.
		c.now = standard.Seconds(tick)*period/(2*clocksInHalfLine) - 2*c.delay
		c.decode()
		if c.clock.step() {
			c.half.step()
			if c.field[0].step() {
				c.field[1].step()
			}
		}
	}
	c.palSwitch.step()
	// Only the leading edge of the next line's pulse reaches into this one.
	c.line.Pulses[2] = Gate{period, period + c.raster.SyncWidth}
	if row, _, _, ok := c.raster.PictureOn(c.line.Number); ok {
		c.line.Row, c.line.Picture = row, c.line.Unblanked
	}
	return c.line
}

// decode sets and clears the flip-flops at the current clock.
func (c *counterChain) decode() {
	count, q := c.fieldCount(), c.delay
	vertical, broad := count < 3*c.group, count/c.group == 1
	// The auxiliary pulse comes once a line, and twice during field sync.
	auxiliary := c.half.count == 0 || vertical
	switch clock := c.clock.count; {
	case clock == syncStart && auxiliary:
		c.sync, c.pulse = true, c.half.count
		c.line.Pulses[c.pulse].From = c.now + 2*q
	case clock == equalisingEnd && c.sync && vertical && !broad, clock == lineSyncEnd && c.sync && !broad:
		c.sync, c.line.Pulses[c.pulse].To = false, c.now+q
	case clock == broadEnd && c.sync:
		c.sync, c.line.Pulses[c.pulse].To = false, c.now+2*q
	case clock == blankingStart && auxiliary && !c.blanking:
		c.blanking, c.line.Unblanked.To = true, c.now+2*q
	case clock == c.blankingEnd && c.blanking && count >= fieldBlanking:
		c.blanking, c.line.Unblanked.From = false, c.now+2*q
	case clock == burstStart && c.burst:
		// PAL's gate has two flip-flops more, which trim it to ten cycles.
		c.line.Burst.From = c.now + 2*q*standard.Seconds(len(c.signs)-1)
	case clock == burstEnd && c.burst:
		c.burst, c.line.Burst.To = false, c.now
	}
}

// gateBurst decides whether the line has a burst. NTSC has none during field
// sync. PAL's window opens just before that, but only when the PAL switch makes V
// negative, and lasts an odd number of lines; so it moves in a cycle of four
// fields, and the bursts on both sides of it are at +135°.
func (c *counterChain) gateBurst() {
	const earliest = 3 // half lines before field sync
	if c.signs == nil {
		return
	}
	c.line.VSwitch = c.signs[c.palSwitch.count]
	if len(c.signs) == 1 {
		c.burst = c.fieldCount() >= 3*c.group
		return
	}
	if toGo := c.raster.Lines - c.fieldCount(); toGo == earliest || toGo == earliest-1 {
		c.burstArmed = true
	}
	if c.burstArmed && c.line.VSwitch < 0 {
		c.burstArmed, c.burstSuppressed = false, 3*c.group/2+2 // 9 lines of 625
	}
	c.burst, c.burstSuppressed = c.burstSuppressed == 0, max(c.burstSuppressed-1, 0)
}
