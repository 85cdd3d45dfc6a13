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

// flywheel follows the timing and the levels of a signal from line to line,
// and runs on by itself where a pulse is missing.
type flywheel struct {
	*slicer
	start  Instant // expected for the coming line
	period float64

	blanking, hum float64 // hum is the change of blanking in a line
	depth         float64
	noise         float64 // variance

	timing, clamp gain
	coasted       int // lines since the last pulse
}

// margin returns the samples that a line needs on either side of it.
func (f *flywheel) margin() float64 { return f.samples(2*f.raster.SyncWidth) + 2*f.bump }

// step reads the coming line.
func (f *flywheel) step(t *samples.Buffer) Received {
	first := f.start.plus(-f.margin()).Sample
	x := t.Slice(first, int(f.period+2*f.margin())+2)
	zeroH := f.start.Since(Instant{Sample: first})
	line := Received{Samples: x, Cut: f.start.Since(Instant{}) < 2*f.bump}

	f.blanking += f.hum
	reach := f.samples(f.raster.SyncWidth) * min(0.4+0.2*float64(f.coasted), 1.2)
	edge, found := f.edge(x, zeroH, reach, f.blanking, f.depth)
	if found && !line.Cut {
		f.coasted = 0
		line.Pulses[0] = f.pulse(x, edge, f.blanking, f.depth)
		f.followLevels(x, edge, line.Pulses[0])
		edge, _ = f.edge(x, edge, f.bump, f.blanking, f.depth)
		zeroH += f.followTiming(edge - zeroH)
		line.Jitter = standard.Seconds((edge - zeroH) / f.rate)
	} else {
		f.coasted++
		f.hum = 0
	}
	if found || line.Cut { // a dropout would pass for a broad pulse
		line.Pulses[1] = f.pulse(x, zeroH+f.period/2, f.blanking, f.depth)
	}

	line.Start, line.Period = Instant{Sample: first}.plus(zeroH), standard.Seconds(f.period/f.rate)
	line.Time = dsp.Timebase{Start: -zeroH / f.rate, Step: 1 / f.rate}
	line.Blanking, line.Depth, line.Noise = f.blanking, f.depth, math.Sqrt(f.noise)
	f.start = line.Start.plus(f.period)
	return line
}

// followLevels is the back-porch clamp and the gain control.
func (f *flywheel) followLevels(x []float32, edge float64, pulse standard.Pulse) {
	const memory = 32 // lines
	porch, tip := f.porch.mean(x, edge), f.tip.mean(x, edge)
	switch pulse {
	case standard.Broad:
		porch = tip + f.depth
	case standard.LineSync:
		_, variance := dsp.Moments(f.tip.samples(x, edge))
		f.noise += (variance - f.noise) / memory
		// A dropout in one line must not upset the gain of the next thirty.
		f.depth *= 1 + min(max((porch-tip)/f.depth-1, -0.3), 0.3)/memory
	default:
	}
	miss := porch - f.blanking
	if math.Abs(miss) > math.Abs(f.depth)/2 {
		return
	}
	g := f.clamp.next(miss, 1.5*f.noise/f.independent(float64(len(f.porch.weights))))
	f.blanking, f.hum = f.blanking+g*miss, f.hum+slopeGain(g)*miss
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
	for {
		earlier := f.start.plus(-f.period)
		if earlier.Since(Instant{Sample: limit}) < -f.bump {
			return
		}
		first := earlier.plus(-f.margin()).Sample
		x, expected := t.Slice(first, int(f.period+f.margin())), earlier.Since(Instant{Sample: first})
		if earlier.Since(Instant{}) < 2*f.bump { // the signal begins on this edge
			if f.pulse(x, expected, f.blanking, f.depth) != standard.NoPulse {
				f.start = earlier
			}
			return
		}
		edge, found := f.edge(x, expected, 2*f.bump, f.blanking, f.depth)
		if !found {
			return
		}
		f.start = earlier.plus(edge - expected)
	}
}
