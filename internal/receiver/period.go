package receiver

import (
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// smoothPeriods replaces the flywheel's periods, which lag a drifting rate, by
// the slope of 0H over the lines on both sides. The rougher the timing is, the
// more lines that takes.
func smoothPeriods(lines []Line) {
	const fewest, most = 6, 150
	reach := int(min(max(10*math.Pow(float64(roughness(lines)/standard.Nanosecond), 0.6), fewest), most))
	for i := range lines {
		first, last := max(i-reach, 0), min(i+reach, len(lines)-1)
		var moment, weight standard.Seconds
		for j := first; j <= last; j++ {
			x := standard.Seconds(2*j-first-last) / 2
			moment, weight = moment+x*Elapsed(&lines[i], &lines[j]), weight+x*x
		}
		if last-first >= reach {
			lines[i].Period = moment / weight
		}
	}
}

// roughness returns the rms jitter of the edges that would explain how their
// spacing changes from line to line.
func roughness(lines []Line) standard.Seconds {
	spacing := func(i int) float64 {
		return float64(Elapsed(&lines[i-1], &lines[i]) + lines[i].Jitter - lines[i-1].Jitter)
	}
	var squares float64
	for i := 2; i < len(lines); i++ {
		change := spacing(i) - spacing(i-1)
		squares += change * change
	}
	return standard.Seconds(math.Sqrt(squares / 6 / float64(len(lines))))
}
