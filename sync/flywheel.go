package sync

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// gain is the gain of a loop that follows a noisy measurement. While the
// errors are no larger than noise explains it stays low, and averages; when
// they are larger the thing itself is moving, and it rises to follow.
type gain struct{ meanSquare float64 }

func (g *gain) next(miss, noiseVariance float64) float64 {
	const memory, least, caution = 16, 0.05, 2
	g.meanSquare += (miss*miss - g.meanSquare) / memory
	if g.meanSquare == 0 {
		return 1
	}
	return max(least, 1-caution*noiseVariance/g.meanSquare)
}

// slopeGain returns the gain for the second integrator of a loop.
func slopeGain(gain float64) float64 { return min(gain*gain/2, 0.02) }

// maxCoasting is the number of lines that the flywheel runs without pulses
// before the signal counts as lost.
const maxCoasting = 24

// testLines is the number after field sync that may carry anything.
const testLines = 20

// flywheel follows the timing and the levels of a signal from line to line,
// and runs on by itself where a pulse is missing.
type flywheel struct {
	*slicer
	start  Instant // expected for the coming line
	period float64

	levels
	hum   float64 // the change of blanking in a line
	noise float64 // variance
	// clampsTip is set where the back porch is not at blanking. The depth is then fixed.
	clampsTip bool

	timing, clamp gain
	coasted       int  // lines since the last pulse
	missing       int  // rises with each line that has no edge, and falls with each line sync
	sinceSync     int  // lines since field sync
	inFieldSync   bool // at the end of the last line
}

// reading is a line that has no number yet.
type reading struct {
	Received
	first int64 // the index of its first sample
	size  int
	// timed is set if an edge gave its 0H, and jumped if that was far from where it was due.
	timed, jumped bool
}

// margin returns the samples that a line needs on either side of it.
func (f *flywheel) margin() float64 { return f.samples(2*f.raster.SyncWidth) + 2*f.bump }

// lost reports whether too many pulses have been missing.
func (f *flywheel) lost() bool { return f.missing >= maxCoasting }

// more reports whether the signal holds the coming line. The last may end within
// its front porch, as it does where lines are stored from there.
func (f *flywheel) more(t *samples.Buffer) bool {
	lacking := max(2*f.bump, f.samples(f.raster.FrontPorch))
	return t.Reach(f.start.plus(f.period - lacking).Sample)
}

// around returns the samples from a margin before an instant to one after so many
// lines, the index of the first, and the instant's position among them.
func (f *flywheel) around(t *samples.Buffer, from Instant, lines float64) (x []float32, first int64, at float64) {
	first = from.plus(-f.margin()).Sample
	return t.Slice(first, int(lines*f.period+2*f.margin())+2), first, from.Since(Instant{Sample: first})
}

// step reads the coming line.
func (f *flywheel) step(t *samples.Buffer) reading {
	f.blanking += f.hum
	f.reclamp(t)
	line := f.read(t)
	if line.Pulses[0] == standard.Broad && !line.timed && f.lowerClamp(t) {
		line = f.read(t)
	}
	if line.Pulses[0] == standard.NoPulse && !line.Cut && f.rephase(t) {
		line = f.read(t)
		line.jumped = true
	}
	switch {
	case line.Pulses[0] == standard.NoPulse:
		f.coasted, f.missing, f.hum = f.coasted+1, f.missing+1, 0
	case !line.timed:
		f.missing++
	case line.Pulses[0] == standard.LineSync:
		f.missing = max(f.missing-1, 0)
	}
	if f.sinceSync++; line.Pulses[1] == standard.Broad {
		f.sinceSync = 0
	}
	f.start, f.inFieldSync = line.Start.plus(f.period), line.Pulses[1] == standard.Broad
	return line
}

// read finds the pulses of the coming line, and follows its edge and its levels.
func (f *flywheel) read(t *samples.Buffer) reading {
	x, first, zeroH := f.around(t, f.start, 1)
	line := reading{first: first, size: len(x)}
	line.Samples, line.Cut = x, f.start.Since(Instant{}) < 2*f.bump

	// Where field sync is inverted line sync, its falling edges are one width late.
	reach := f.samples(f.raster.SyncWidth) * min(0.4+0.2*float64(f.coasted), 1.2)
	edge, found := f.edge(x, zeroH, reach, f.levels)
	if found && f.coasted > 0 && edge-zeroH > 0.6*f.samples(f.raster.SyncWidth) {
		found = !f.isBroad(x, zeroH, f.levels)
	}
	switch {
	case line.Cut:
	case found:
		f.coasted, line.timed, line.Pulses[0] = 0, true, f.pulse(x, edge, f.levels)
		f.followLevels(x, edge, line.Pulses[0])
		edge, _ = f.edge(x, edge, f.bump, f.levels)
		zeroH += f.followTiming(edge - zeroH)
		line.Jitter = standard.Seconds((edge - zeroH) / f.rate)
	case f.isBroad(x, zeroH, f.levels):
		line.Pulses[0] = standard.Broad
		f.followClamp(f.broad[0].mean(x, zeroH)+f.depth, 1.0/3)
	case f.inFieldSync && f.down(f.porch, x, zeroH): // which ends within this line, inverted
		line.Pulses[0] = standard.Broad
	case f.inFieldSync: // which has no gap before this pulse
		line.Pulses[0] = f.pulse(x, zeroH, f.levels)
	}
	if middle := f.pulse(x, zeroH+f.period/2, f.levels); line.timed || line.Cut || middle == standard.Broad {
		line.Pulses[1] = middle
	}

	line.Start, line.Period = Instant{Sample: first}.plus(zeroH), standard.Seconds(f.period/f.rate)
	line.Time = dsp.Timebase{Start: -zeroH / f.rate, Step: 1 / f.rate}
	line.Blanking, line.Depth, line.Noise = f.blanking, f.depth, math.Sqrt(f.noise)
	return line
}

// reclamp takes the level afresh from a pulse that is just where it is due, but so far up
// or down that the slicer would miss it. A strong echo of white does that.
func (f *flywheel) reclamp(t *samples.Buffer) {
	const far, shallowest, deepest = 0.4, 0.65, 1.5 // of the depth
	x, _, zeroH := f.around(t, f.start, 0.25)
	tip := f.probes[0].mean(x, zeroH)
	if math.Abs((tip-f.blanking)/f.depth+1) < far {
		return
	}
	front := f.frontPorch.mean(x, zeroH)
	drop, moved := (front-tip)/f.depth, math.Abs((front-f.blanking)/f.depth)
	if drop > shallowest && drop < deepest && moved > far/2 {
		f.blanking, f.hum = tip+f.depth, 0
	}
}

// lowerClamp looks for a pulse beneath what seems to be a broad one. That is then blanking,
// and the clamp has been left too high by the end of a white echo.
func (f *flywheel) lowerClamp(t *samples.Buffer) bool {
	const shallowest, sigmas = 0.65, 4 // of the depth; of the noise
	x, _, zeroH := f.around(t, f.start, 1)
	level, width := f.broad[1].mean(x, zeroH), f.samples(f.raster.SyncWidth)
	var drop float64
	for at := zeroH - width; at < zeroH+width; at += width / 8 {
		drop = max(drop, (level-f.probes[0].mean(x, at))/f.depth)
	}
	if drop < max(shallowest, sigmas*math.Sqrt(f.noise)/math.Abs(f.depth)) {
		return false
	}
	f.blanking, f.hum = level+(1-drop)*f.depth, 0
	return true
}

// rephase moves the coming line to a line sync within half a line, if the next
// follows on from that. Timing jumps so when a recorder changes heads.
func (f *flywheel) rephase(t *samples.Buffer) bool {
	x, _, from := f.around(t, f.start.plus(-f.period/2), 2.5)
	due := from + f.period/2
	edge, found := f.lineSyncEdge(x, due, f.period/2, f.levels)
	if !found {
		return false
	}
	if _, again := f.lineSyncEdge(x, edge+f.period, 2*f.bump, f.levels); !again {
		return false
	}
	f.start = f.start.plus(edge - due)
	return true
}

// followLevels is the back-porch clamp and the gain control.
func (f *flywheel) followLevels(x []float32, edge float64, pulse standard.Pulse) {
	const memory = 32 // lines
	porch, tip := f.porch.mean(x, edge), f.tip.mean(x, edge)
	byTip, lineSync := tip+f.depth, pulse == standard.LineSync
	// Copy protection puts false pulses on the porches of the lines after field sync.
	suspect := lineSync && f.sinceSync < testLines && math.Abs((porch-byTip)/f.depth) > 0.02
	if pulse == standard.Broad || f.clampsTip || suspect {
		porch = byTip
	}
	level := porch
	// An echo of the picture may lift the porch, and leave the tip where it was.
	if lineSync && math.Abs(porch-f.blanking) > math.Abs(byTip-f.blanking)+math.Abs(f.depth)/4 {
		level = byTip
	}
	if pulse == standard.Equalising && f.clampsTip || !f.followClamp(level, 0.5) || !lineSync {
		return
	}
	_, variance := dsp.Moments(f.tip.samples(x, edge))
	f.noise += (variance - f.noise) / memory
	// A dropout in one line must not upset the gain of the next thirty.
	f.depth *= 1 + min(max((porch-tip)/f.depth-1, -0.3), 0.3)/memory
}

// followClamp moves blanking towards a level, unless that is further off than a share of the depth.
func (f *flywheel) followClamp(level, share float64) bool {
	miss := level - f.blanking
	if math.Abs(miss) > share*math.Abs(f.depth) {
		return false
	}
	g := f.clamp.next(miss, 1.5*f.noise/f.independent(float64(len(f.porch.weights))))
	f.blanking, f.hum = f.blanking+g*miss, f.hum+slopeGain(g)*miss
	return true
}

// followTiming returns the part of a timing error to believe.
func (f *flywheel) followTiming(miss float64) float64 {
	slope := f.depth / f.bump
	g := f.timing.next(miss, f.noise/f.independent(f.bump)/(slope*slope))
	nominal := f.samples(f.raster.LineRate.Period())
	f.period = min(max(f.period+slopeGain(g)*miss, nominal*(1-maxRateError)), nominal*(1+maxRateError))
	return g * miss
}

// rewind moves back to the earliest line after limit that has an unbroken run
// of pulses up to the coming one.
func (f *flywheel) rewind(t *samples.Buffer, limit int64) {
	for edgeless := 0; edgeless <= longestFieldSync/2; {
		earlier := f.start.plus(-f.period)
		if earlier.Since(Instant{Sample: limit}) < -f.bump {
			return
		}
		x, _, expected := f.around(t, earlier, 1)
		// The signal may begin on this edge, and field sync may have none.
		edge, found := f.edge(x, expected, 2*f.bump, f.levels)
		switch {
		case found && earlier.Since(Instant{}) >= 2*f.bump:
			f.start, edgeless = earlier.plus(edge-expected), 0
		case f.pulse(x, expected, f.levels) != standard.NoPulse || f.isBroad(x, expected+f.period/2, f.levels):
			f.start, edgeless = earlier, edgeless+1
		default:
			return
		}
	}
}
