package narrowband

import (
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/standard"
)

// In points. Pulses from 0.1 to 0.3 ms are in use, with or without porches.
const (
	tipReach    = 1  // of the mean that finds the tip
	widestPulse = 18 // with its edges
	pullIn      = 6  // how far a pulse may be from where it is due
)

// maxCoasting is the number of lines without pulses after which the signal counts as lost.
const maxCoasting = 12

// flywheel follows a raster that has line pulses, and marks its frames by leaving one out
// or making it broad.
type flywheel struct {
	*track
	raster standard.Raster
	sign   float32 // −1 for an inverted signal

	at, period   float64 // of the coming line
	number       int
	width, depth float64 // of a pulse
	tip          float64 // the level of the latest, times sign
	coasted      int
	broad        bool
	misplaced    bool // line 1 had a line pulse
}

// dip is a stretch where the signal is at least half a pulse lower than on either side.
type dip struct{ from, to, level float64 }

// dipNear returns the lowest dip near a position, unless the rest of the line has a
// much lower one. Where there is none, only its level is set.
func (f *flywheel) dipNear(at, reach float64) (d dip, ok bool) {
	half := int(0.45 * f.period)
	first := at - float64(half)
	x := f.read(first, 1, 2*half, f.sign)
	smooth := smoothed(x)
	near := smooth[half+int(f.width/2-reach) : half+int(f.width/2+reach)+1]
	lowest := slices.Min(near)
	tip, slice := half+int(f.width/2-reach)+slices.Index(near, lowest), lowest+float32(f.depth/2)
	from, fell := crossing(x, tip, -1, slice)
	to, rose := crossing(x, tip, +1, slice)
	if !fell || !rose || to-from > widestPulse || slices.Min(smooth) < lowest-float32(f.depth/2) {
		return dip{level: float64(lowest)}, false
	}
	// The lowest point was found with its noise. The middle of the pulse has less.
	d.level = float64(f.sign) * f.mean(first+from+0.3*(to-from), first+to-0.3*(to-from))
	slice = float32(d.level + f.depth/2)
	d.from, d.to = f.refine(first+from, slice), first+to
	return d, true
}

// crossing returns where x first rises through a level, going one way from a point.
func crossing(x []float32, from, way int, level float32) (at float64, ok bool) {
	for i := from; i != from+way*widestPulse && i+way >= 0 && i+way < len(x); i += way {
		if x[i] < level && x[i+way] >= level {
			return float64(i) + float64(way)*float64((level-x[i])/(x[i+way]-x[i])), true
		}
	}
	return 0, false
}

// refine reads a falling edge again between the points.
func (f *flywheel) refine(at float64, level float32) float64 {
	const steps, step = widestPulse, 2.0 / widestPulse
	if fine, ok := crossing(f.read(at-1, step, steps+1, f.sign), steps, -1, level); ok {
		return at - 1 + fine*step
	}
	return at
}

func (f *flywheel) unmarked() bool {
	return f.raster.PulseAt(standard.Position(f.number)) == standard.NoPulse
}

func (f *flywheel) next() (m mark, locked bool) {
	const timingGain, periodGain = 0.5, 0.08
	// A dark gap between two bright lines is a dip too, but a shallower one.
	const lifted = 0.6
	d, found := f.dipNear(f.at, pullIn+float64(f.coasted))
	m = mark{number: f.number, at: f.at}
	switch lift := (d.level - f.tip) / f.depth; {
	case f.unmarked():
		f.misplaced = found && lift < 1-lifted && f.coasted == 0
		f.tip = f.mean(f.at+0.3*f.width, f.at+0.7*f.width) * float64(f.sign)
		if !f.broad {
			f.tip -= f.depth
		}
	case found && lift < lifted:
		miss := d.from - f.at
		m.at, m.jitter, m.pulse = f.at+timingGain*miss, (1-timingGain)*miss, true
		m.anchor = &anchor{at: (d.from + d.to) / 2, level: d.level * float64(f.sign)}
		f.period, f.tip, f.coasted = limitPeriod(f.period+periodGain*miss, f.raster), d.level, 0
	default:
		f.coasted++
		if found {
			f.tip = d.level
		}
	}
	m.period = f.period
	f.at, f.number = m.at+f.period, f.number%f.raster.Lines+1
	return m, f.coasted < maxCoasting && !f.misplaced
}

// levels returns the depth of sync, which is how far the signal lies above the
// tips of the other pulses where one is missing.
func (f *flywheel) levels(c *clamp, frame []mark, fresh bool) (blanking, depth float64) {
	const memory = 4 // frames
	for i, m := range slices.Backward(frame) {
		if m.number != 1 || i+1 == len(frame) || !frame[i+1].pulse {
			continue
		}
		black := c.height(m.at+0.3*f.width, m.at+0.7*f.width) * float64(f.sign)
		if f.broad {
			black = f.blackOf(c, frame)
		}
		if miss := black - f.depth; fresh && (f.broad || math.Abs(miss) < f.depth/2) {
			f.depth = black
		} else if miss > -0.8*f.depth {
			f.depth += min(miss, f.depth) / memory
		}
		break
	}
	return f.depth * float64(f.sign), f.depth * float64(f.sign)
}
