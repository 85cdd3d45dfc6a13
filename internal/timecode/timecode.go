// Package timecode labels frames as IEC 60461 does.
package timecode

import (
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Code is the label of one frame.
type Code struct {
	Hours, Minutes, Seconds, Frames int
	DropFrame                       bool
}

var dropFrameRate = standard.NewRate(30000, 1001)

// At returns the label of a frame counted from 00:00:00:00. At 29.97 frames a
// second it is drop-frame, so that it keeps to the clock.
func At(frame int64, frameRate standard.Rate) Code {
	drop := frameRate == dropFrameRate
	if drop {
		// §4.2.3: labels 00 and 01 are skipped in nine minutes out of ten.
		const tenMinutes, shortMinute = 17982, 1798
		rest := frame % tenMinutes
		frame += 18*(frame/tenMinutes) + 2*(max(rest-2, 0)/shortMinute)
	}
	perSecond := int64(math.Ceil(float64(frameRate.Hertz())))
	s := frame / perSecond
	return Code{int(s / 3600 % 24), int(s / 60 % 60), int(s % 60), int(frame % perSecond), drop}
}

// Append appends HH:MM:SS:FF, with a semicolon before drop-frame frames.
func (c Code) Append(text []byte) []byte {
	separators := ":::"
	if c.DropFrame {
		separators = "::;"
	}
	for i, n := range [...]int{c.Hours, c.Minutes, c.Seconds, c.Frames} {
		if i > 0 {
			text = append(text, separators[i-1])
		}
		text = append(text, '0'+byte(n/10), '0'+byte(n%10))
	}
	return text
}
