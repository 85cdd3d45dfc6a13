package decoder

import (
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// span is a stretch of time since the start of the signal.
type span struct{ from, to standard.Seconds }

// Span returns when the latest frame begins and ends, in time since the start of
// the signal. Sound can be kept in step by it, whatever has been skipped.
func (d *Decoder) Span() (from, to standard.Seconds) { return d.clock.latest.from, d.clock.latest.to }

// Repeated returns the number of frames so far that [Options.KeepTime] has added.
func (d *Decoder) Repeated() int { return d.clock.repeated }

// FrameRate returns the rate at which to show the frames. That is the standard's, but
// a signal without interlace has its own, which is known after the first frame.
func (d *Decoder) FrameRate() standard.Rate {
	const near, parts = 100e-6, 10_000
	r := d.Standard().Raster
	period := d.clock.period
	if period == 0 || len(r.Fields) > 1 || r.Narrowband() || math.Abs(float64(period/r.FrameRate().Period()-1)) < near {
		return r.FrameRate()
	}
	return standard.NewRate(int64(parts/period+0.5), parts)
}

// clock says how many frames are missing between those that were decoded.
type clock struct {
	period standard.Seconds // of the first frame
	latest span             // of the frame that was last given out
	coming span             // of one that is decoded, and waits

	behind         float64 // frames; what rounding has left over
	owed, repeated int
}

// expect takes the time of a decoded frame, and counts the frames that fit before it.
func (c *clock) expect(frame span) {
	const slack = 0.01 // of a frame
	c.coming = frame
	if c.period == 0 {
		c.period = frame.to - frame.from
		c.owed = max(int(frame.from/c.period+slack), 0)
		c.latest.to = frame.from - standard.Seconds(c.owed)*c.period
		return
	}
	// No frame is ever dropped, so a signal that runs ahead is not held against the next gap.
	c.behind = max(c.behind+float64((frame.from-c.latest.to)/c.period), -0.5+slack)
	c.owed = int(math.Round(c.behind))
	c.behind -= float64(c.owed)
}

// end counts the whole frames that fit before the end of the signal.
func (c *clock) end(at standard.Seconds) {
	c.owed = max(int((at-c.latest.to)/c.period+0.01), 0)
	c.coming.from = c.latest.to + standard.Seconds(c.owed)*c.period
}

// repeat gives an owed frame its share of the gap.
func (c *clock) repeat() {
	from := c.latest.to
	c.latest = span{from, from + (c.coming.from-from)/standard.Seconds(c.owed)}
	c.owed, c.repeated = c.owed-1, c.repeated+1
}
