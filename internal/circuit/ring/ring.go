// Package ring is the three-stage ring counter of line-sequential colour
// (GB 1,119,358). Encoder and decoder each have one.
package ring

import "github.com/cvbsgen/cvbsgen/standard"

// Stages is the number of primaries: red, green and blue, in that order.
const Stages = 3

// Counter selects the primary of each line.
type Counter struct {
	stage            int // of the latest line
	resetLine, lines int
}

// New returns a counter that is in step at line 1.
func New(std standard.Standard) Counter {
	c := Counter{resetLine: 1, lines: std.Raster.Lines}
	if std.Sequential != nil {
		c.resetLine = int(std.Raster.FieldSyncAt(std.Sequential.ResetField))
	}
	c.Preset(1)
	return c
}

// ResetLine returns the line in which the field pulse resets the counter.
func (c *Counter) ResetLine() int { return c.resetLine }

// Preset puts the counter in step for a coming line.
func (c *Counter) Preset(line int) {
	c.stage = ((line-c.resetLine+c.lines)%c.lines + Stages - 1) % Stages
}

// Step takes a line pulse, with or without the field pulse that resets the
// counter to red, and returns the line's primary.
func (c *Counter) Step(reset bool) int {
	c.stage = (c.stage + 1) % Stages
	if reset {
		c.stage = 0
	}
	return c.stage
}
