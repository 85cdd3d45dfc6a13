package narrowband

import (
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
)

// Some sources mark a frame by a broad pulse, where the Club leaves one out.

// In this part of a line any line pulse has ended, and no broad one.
const afterPulseFrom, afterPulseTo = 0.15, 0.25

// findBroad numbers the lines by the one that stays down after its pulse. It is given a
// frame of the signal, and the first of its tips.
func (f *flywheel) findBroad(x []float32, phase float64, tips []float32) bool {
	const down, leastShare = 0.2, 0.1 // of the least that another line rises; of the whole swing
	var rises []float32
	for k, tip := range tips {
		at := phase + float64(k)*f.period
		from, to := min(int(at+afterPulseFrom*f.period), len(x)-1), min(int(at+afterPulseTo*f.period), len(x))
		rises = append(rises, float32(mean(x[from:to]))-tip)
	}
	sorted := slices.Sorted(slices.Values(rises))
	broad, least := slices.Index(rises, sorted[0]), sorted[1]
	// A black line that lacks its pulse does not rise either, but begins higher.
	if sorted[0] > down*least || lift(tips, broad) > least/4 || least < leastShare*(slices.Max(x)-slices.Min(x)) {
		return false
	}
	// The darkest part of the lines is black, or near enough to slice the pulses by.
	var heights []float32
	for k, tip := range tips[:len(tips)-1] {
		at := phase + float64(k)*f.period
		for _, v := range x[int(at):int(at+f.period)] {
			heights = append(heights, v-tip)
		}
	}
	f.depth, f.number = lowestShelf(heights, float64(least)), (len(tips)-broad)%len(tips)+1
	return true
}

// lowestShelf returns the lowest level above the tips at which a signal stays for a while,
// as on its porches, or else a level that is known to be picture.
func lowestShelf(x []float32, picture float64) float64 {
	const share, flat, aboveTips = 0.01, 0.1, 0.1
	var heights []float32
	lowest := aboveTips * slices.Max(x)
	for i, slope := range slopes(x) {
		if x[i] > lowest && slope < flat*x[i] {
			heights = append(heights, x[i])
		}
	}
	slices.Sort(heights)
	n := int(share * float64(len(x)))
	for i, low := range heights[:max(len(heights)-n, 0)] {
		if heights[i+n]-low < flat*low {
			end, _ := slices.BinarySearch(heights, (1+2*flat)*low)
			return min(float64(heights[(i+end)/2]), 1.2*picture)
		}
	}
	return picture
}

// blackOf returns the height of black in a frame that has a broad pulse.
func (f *flywheel) blackOf(c *clamp, frame []mark) float64 {
	last := frame[len(frame)-1]
	heights := smoothed(c.restored(frame[0].at, int(last.at-frame[0].at)+int(f.width)))
	dsp.Scale(heights, heights, f.sign, 0)
	return lowestShelf(heights, 2*f.depth)
}
