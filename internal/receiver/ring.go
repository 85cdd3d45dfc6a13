package receiver

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/circuit/ring"
	"github.com/cvbsgen/cvbsgen/standard"
)

// The field pulse of patent GB 1,119,358. Sync is integrated, which delays the
// edge of field sync by 6 µs, and differentiated. The result is gated with line
// pulses stretched to 10 µs, which it meets only in the odd field.
const (
	integratorTime = 10 * standard.Microsecond
	integratorLag  = 6 * standard.Microsecond
	gateWidth      = 10 * standard.Microsecond
)

// ringLock keeps the ring counter of line-sequential colour in step. Its line
// pulses are the flywheel's, which ignores those at half lines.
type ringLock struct {
	counter ring.Counter
	started bool
	slice   float64 // the level below which the signal is sync
	// gateStart is 0, or half a line if the even field is to reset the counter.
	gateStart  standard.Seconds
	integrator float64
}

func newRingLock(std standard.Standard) *ringLock {
	_, half := math.Modf(float64(std.Raster.FieldSyncAt(std.Sequential.ResetField)))
	return &ringLock{
		counter:   ring.New(std),
		slice:     float64(std.Levels.Sync) / 2,
		gateStart: standard.Seconds(half) * std.Raster.LineRate.Period(),
	}
}

// evidence finds none: the signal has no marker, and looks like monochrome.
func (r *ringLock) evidence(*Field) float64 { return 0 }

func (r *ringLock) lock(f *Field) {
	if !r.started {
		// Until the first field pulse, go by the separator's count.
		r.counter.Preset(f.Lines[0].Number)
		r.started = true
	}
	for i := range f.Lines {
		f.Lines[i].Signal = r.counter.Step(r.fieldPulse(&f.Lines[i]))
	}
	f.Colour = 1
}

// fieldPulse runs the integrator through a line, and reports whether its output
// rose through the threshold while the gate was open.
func (r *ringLock) fieldPulse(l *Line) (found bool) {
	const step = 0.4 * standard.Microsecond
	leak, threshold := math.Exp(-float64(step/integratorTime)), 1-math.Exp(-float64(integratorLag/integratorTime))
	for t := standard.Seconds(0); t < l.Period-step/2; t += step {
		x, _ := l.Window(t, t+step)
		before := r.integrator
		r.integrator *= leak
		if level, _ := dsp.Moments(x); level < r.slice {
			r.integrator += 1 - leak
		}
		rose := before < threshold && r.integrator >= threshold
		gateOpen := r.gateStart <= t && t < r.gateStart+gateWidth
		found = found || rose && gateOpen
	}
	return found
}
