// Package timecode labels frames as IEC 60461 does.
package timecode

import (
	"fmt"
	"math"
	"regexp"
	"strconv"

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
	return Code{DropFrame: frameRate == dropFrameRate}.Plus(frame, frameRate)
}

func labelsInSecond(frameRate standard.Rate) int64 {
	return int64(math.Ceil(float64(frameRate.Hertz())))
}

// Plus returns the label of the frame so many later.
func (c Code) Plus(frames int64, frameRate standard.Rate) Code {
	frame := c.Frame(frameRate) + frames
	if c.DropFrame {
		// §4.2.3: labels 00 and 01 are skipped in nine minutes out of ten.
		const tenMinutes, shortMinute = 17982, 1798
		rest := frame % tenMinutes
		frame += 18*(frame/tenMinutes) + 2*(max(rest-2, 0)/shortMinute)
	}
	perSecond := labelsInSecond(frameRate)
	s := frame / perSecond
	return Code{int(s / 3600 % 24), int(s / 60 % 60), int(s % 60), int(frame % perSecond), c.DropFrame}
}

// Frame returns the number of frames since 00:00:00:00.
func (c Code) Frame(frameRate standard.Rate) int64 {
	minutes := int64(60*c.Hours + c.Minutes)
	frame := (60*minutes+int64(c.Seconds))*labelsInSecond(frameRate) + int64(c.Frames)
	if c.DropFrame {
		frame -= 2 * (minutes - minutes/10)
	}
	return frame
}

var written = regexp.MustCompile(`^(\d\d?)[:;](\d\d)[:;](\d\d)(?:([:;.,])(\d\d))?$`)

// Parse reads HH:MM:SS:FF, which is drop-frame with a semicolon, a point or a comma
// before the frames. HH:MM:SS counts as [At] does. A label that drop-frame
// counting skips stands for the next.
func Parse(text string, frameRate standard.Rate) (c Code, err error) {
	parts := written.FindStringSubmatch(text)
	if parts == nil {
		return c, fmt.Errorf("%.20q is not a time code; write it like 10:00:00:00", text)
	}
	number := func(i int) int {
		n, _ := strconv.Atoi(parts[i]) // two digits, or none for 0
		return n
	}
	drops := frameRate == dropFrameRate
	c = Code{number(1), number(2), number(3), number(5), parts[4] != ":" && (drops || parts[4] != "")}
	switch last := labelsInSecond(frameRate) - 1; {
	case c.Hours > 23 || c.Minutes > 59 || c.Seconds > 59 || int64(c.Frames) > last:
		return c, fmt.Errorf("the time code %s is out of range; the last is 23:59:59:%d", text, last)
	case c.DropFrame && !drops:
		return c, fmt.Errorf("the time code %s is drop-frame, which is for 29.97 frames a second; "+
			"write it with colons", text)
	case c.DropFrame && c.Minutes%10 != 0 && c.Seconds == 0:
		c.Frames = max(c.Frames, 2)
	}
	return c, nil
}

func (c Code) String() string { return string(c.Append(nil)) }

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
