package ffmpeg

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
	"github.com/cvbsgen/cvbsgen/standard"
)

// entry is what the log says of a frame.
type entry struct {
	start            standard.Seconds
	timed            bool             // whether start is known
	period           standard.Seconds // that the stream claims for its frames; 0 if none
	width, height    int
	pixelAspect      float64 // 0 if it is not known
	interlace        y4m.Interlace
	pixelFormat      string
	matrix, transfer string // empty if the log does not say
}

// Each of these is printed in one call. Another thread may print before or after it on
// the same line, so none is anchored to the start.
var (
	configLine = regexp.MustCompile(`config in time_base: (\d+)/(\d+), frame_rate: (\d+)/(\d+)`)
	frameLine  = regexp.MustCompile(
		`n: *\d+ pts: *(\S+) pts_time:.* fmt:(\w+) .*sar:(\d+)/(\d+) s:(\d+)x(\d+) i:([PTB]) `)
	matrixText = regexp.MustCompile(`color_space:(bt709|fcc|bt470bg|smpte170m|smpte240m|bt2020nc|bt2020c|)`)
	curveText  = regexp.MustCompile(`color_trc:(smpte2084|arib-std-b67|)`)
)

// videoLog makes entries of the log of a process that decodes video.
type videoLog struct {
	hasColours bool // a line of them completes each entry
	warn       func(string)

	tick, period standard.Seconds
	pending      *entry
	// timeline may be read when the log has ended.
	timeline *timeline
}

func (l *videoLog) parse(line string) (e entry, complete bool) {
	l.timeline.parse(line)
	if m := configLine.FindStringSubmatch(line); m != nil {
		l.tick, l.period = standard.Seconds(fraction(m[1], m[2])), standard.Seconds(fraction(m[4], m[3]))
	}
	if strings.Contains(line, "New video stream") {
		l.warn("another video stream begins part-way, and is not played; split the file there")
	}
	if m := frameLine.FindStringSubmatch(line); m != nil && l.tick > 0 {
		l.pending = l.newEntry(m)
	}
	if l.pending == nil || l.hasColours && !l.pending.addColours(line) {
		return entry{}, false
	}
	e, l.pending = *l.pending, nil
	return e, true
}

func (l *videoLog) newEntry(m []string) *entry {
	e := &entry{
		period: l.period, pixelFormat: m[2], pixelAspect: fraction(m[3], m[4]),
		width: number(m[5]), height: number(m[6]), interlace: y4m.Interlace(strings.ToLower(m[7])[0]),
	}
	if pts, err := strconv.ParseInt(m[1], 10, 64); err == nil {
		e.start, e.timed = l.timeline.video.time(standard.Seconds(pts) * l.tick)
	}
	return e
}

// addColours reports whether the line had the last of them.
func (e *entry) addColours(line string) bool {
	if m := matrixText.FindStringSubmatch(line); m != nil {
		e.matrix = cmp.Or(m[1], "unknown")
	}
	m := curveText.FindStringSubmatch(line)
	if m != nil {
		e.transfer = cmp.Or(m[1], "other")
	}
	return m != nil
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// fraction returns 0 for ffmpeg's 0/0 and 1/0, which mean that it does not know.
func fraction(num, den string) float64 {
	if number(den) == 0 {
		return 0
	}
	return float64(number(num)) / float64(number(den))
}
