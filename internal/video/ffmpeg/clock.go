package ffmpeg

import (
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// frameClock is a flywheel for time stamps. Containers round them, Matroska to a
// millisecond, and cameras jitter; yet film on 525 lines changes frame exactly in the
// middle of a field, where the least error would turn 3:2 into 2:3.
type frameClock struct {
	running bool
	anchor  standard.Seconds // a time stamp that was taken as it stood
	step    standard.Seconds // half a frame, since pull-down makes frames of three fields
	last    standard.Seconds
}

const (
	usualPeriod  standard.Seconds = 0.04 // ffmpeg's, for a stream that claims none
	widestJitter standard.Seconds = 0.004
)

// next returns the start of a frame, which is never before the previous frame's.
func (c *frameClock) next(e entry) standard.Seconds {
	stamp, period := e.start, e.period
	if c.running && (!e.timed || stamp < c.last-period) {
		stamp = c.last + period
	}
	steps := math.Round(float64((stamp - c.anchor) / c.step))
	due := c.anchor + standard.Seconds(steps)*c.step
	if !c.running || c.step != period/2 || math.Abs(float64(stamp-due)) > float64(min(period/8, widestJitter)) {
		c.anchor, c.step, due = stamp, period/2, stamp
	}
	if c.running {
		due = max(due, c.last)
	}
	c.running, c.last = true, due
	return due
}
