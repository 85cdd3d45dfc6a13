package narrowband

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// findPulses looks at one frame's worth of signal in both polarities. It returns
// a flywheel at the earliest line after limit from which the pulses run unbroken.
func findPulses(t *track, r standard.Raster, at, limit float64) (tracker, bool) {
	for _, sign := range []float32{1, -1} {
		f := &flywheel{track: t, raster: r, sign: sign, width: points(r.SyncWidth)}
		if f.findFrame(at) && f.settle() && (f.recurs(1) || f.recurs(2) || f.isAll(limit)) {
			f.rewind(limit)
			return f, true
		}
	}
	return nil, false
}

// findFrame numbers the lines by the one tip that stands clear above its neighbours, or
// by a broad pulse.
func (f *flywheel) findFrame(from float64) bool {
	const clearly, leastShare = 4.5, 0.1 // times the noise; of the whole swing
	period, line, x := f.foldFrom(from)
	phase := float64(slices.Index(line, slices.Min(line)))
	f.at, f.period = from+phase, period
	var tips, lifts []float32
	for at := phase; len(tips) < f.raster.Lines && int(at+0.5) < len(x); at += f.period {
		tips = append(tips, x[int(at+0.5)])
	}
	if len(tips) < f.raster.Lines {
		return false
	}
	if f.broad = f.findBroad(x, phase, tips); f.broad {
		return true
	}
	for k := range tips {
		lifts = append(lifts, lift(tips, k))
	}
	missing := slices.Index(lifts, slices.Max(lifts))
	f.depth, f.number = float64(lifts[missing]), (len(tips)-missing)%len(tips)+1
	clear(lifts[max(missing-1, 0):min(missing+2, len(lifts))])
	_, variance := dsp.Moments(lifts)
	return f.depth > leastShare*float64(slices.Max(x)-slices.Min(x)) && f.depth > clearly*math.Sqrt(variance)
}

// lift returns how far a tip lies above the level that its neighbours predict.
func lift(tips []float32, k int) float32 {
	inwards := 1
	switch k {
	case 0:
	case len(tips) - 1:
		inwards = -1
	default:
		return tips[k] - (tips[k-1]+tips[k+1])/2
	}
	// At an end, a sagging baseline must not pass for a lift.
	step := tips[k] - tips[k+inwards]
	return step - max(tips[k+inwards]-tips[k+2*inwards], 0)
}

// settle fits the timing to the edges of a frame, and reports whether nearly all
// are there and in line.
func (f *flywheel) settle() bool {
	const maxMissing, roughest = 3, 1.5 // pulses; points rms
	var lines, edges []float64
	var width float64
	trial := *f
	for k := range f.raster.Lines {
		if d, ok := trial.dipNear(f.at-f.width/2+float64(k)*f.period, pullIn); ok && !trial.unmarked() {
			lines = append(lines, float64(k))
			edges = append(edges, d.from)
			width = width + d.to - d.from
		}
		trial.number = trial.number%f.raster.Lines + 1
	}
	if len(edges) < f.raster.Lines-maxMissing {
		return false
	}
	f.at, f.period = stat.LinearRegression(lines, edges, nil, false)
	f.width = width / float64(len(edges))
	for i, k := range lines {
		edges[i] -= f.at + k*f.period
	}
	// Unless the fold had this period, the tips that framed it were something else.
	return stat.StdDev(edges, nil) < roughest && math.Abs(f.period-trial.period)*float64(f.raster.Lines) < pullIn
}

// recurs reports whether the same pulse is missing so many frames later.
func (f *flywheel) recurs(frames float64) bool {
	later, length := *f, float64(f.raster.Lines)*f.period
	from := f.at + frames*length - f.period/2
	return f.has(from+length) && later.findFrame(from) && later.number == f.number
}

// isAll reports whether the signal after a position is too short for a frame to recur.
func (f *flywheel) isAll(from float64) bool {
	return !f.has(from + float64(2*f.raster.Lines+1)*f.period)
}

// foldFrom reads a frame's worth of signal, and folds it so as to give the deepest dip.
func (f *flywheel) foldFrom(at float64) (period float64, line, x []float32) {
	n := points(f.raster.FrameRate().Period()) * (1 + maxRateError)
	f.has(at + n)
	x = smoothed(f.read(at, 1, int(min(n, f.length()-at))+2, f.sign))
	period, line = bestFold(x, f.raster, func(line []float32) float64 { return -float64(slices.Min(line)) })
	return period, line, x
}

func (f *flywheel) rewind(limit float64) {
	const slack = 1 // point
	for {
		earlier := *f
		earlier.at, earlier.number = f.at-f.period, (f.number+f.raster.Lines-2)%f.raster.Lines+1
		if earlier.at < limit-slack {
			break
		}
		if d, ok := earlier.dipNear(earlier.at, pullIn); !earlier.unmarked() && !ok {
			break
		} else if !earlier.unmarked() {
			earlier.at = d.from
		}
		*f = earlier
	}
	if f.at < limit-slack {
		f.at, f.number = f.at+f.period, f.number%f.raster.Lines+1
	}
	f.tip = f.mean(f.at+0.3*f.width, f.at+0.7*f.width) * float64(f.sign)
	if f.unmarked() && !f.broad {
		f.tip -= f.depth
	}
}
