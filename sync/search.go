package sync

import (
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// maxRateError is how far a line rate may be from nominal and still be followed.
const maxRateError = 0.02

// A search looks at so many lines at a time, for a run of so many line syncs.
const (
	searchLines = 40
	seedLines   = 12
)

// overview is a stretch of signal at a few points to a sync pulse, with its
// lowest parts brought to 0 and its polarity settled.
type overview struct {
	first  int64
	stride int // samples to a point
	points []float32
	swing  float32 // of a typical line
}

func (s *slicer) overview(x []float32, first int64) overview {
	k := overview{first: first, stride: max(1, int(s.bump/2))}
	width := max(4*k.stride, 2)
	for i := 0; i+width <= len(x); i += k.stride {
		var sum float32
		for _, v := range x[i:][:width] {
			sum += v - x[0]
		}
		k.points = append(k.points, sum/float32(width))
	}
	k.first += int64(width / 2)
	return k
}

// levelled returns the overview times sign, less the lowest point of each line.
func (k overview) levelled(sign float32, period float64) overview {
	points := make([]float32, len(k.points))
	dsp.Scale(points, k.points, sign, 0)
	var swings []float32
	size := int(1.1*period) / k.stride
	for rest := points; len(rest) > 0; {
		line := rest
		if len(rest) >= 2*size {
			line = rest[:size]
		}
		rest = rest[len(line):]
		dsp.Scale(line, line, 1, -slices.Min(line))
		swings = append(swings, slices.Max(line))
	}
	k.points, k.swing = points, median(swings)
	return k
}

func median[T float32 | float64](values []T) T {
	slices.Sort(values)
	return values[len(values)/2]
}

// lineSyncs returns the starts of the dips below a level that are about as wide as a line sync,
// and as low as anything in their line. The gap between a burst and a picture is not.
func (k overview) lineSyncs(level float32, width float64) (starts []float64) {
	const bottom = 0.12 // of the swing
	start := -1
	if k.points[0] < level { // a signal may begin on the edge
		start = 0
	}
	for i := 1; i < len(k.points); i++ {
		switch down, wasDown := k.points[i] < level, k.points[i-1] < level; {
		case down && !wasDown:
			start = i
		case wasDown && !down && start >= 0 && math.Abs(float64((i-start)*k.stride)/width-1) < 0.36:
			if slices.Min(k.points[start:i]) < bottom*k.swing {
				starts = append(starts, float64(start*k.stride))
			}
		}
	}
	return starts
}

// regularRun returns the first run of so many starts that are one period apart.
func regularRun(starts []float64, period float64, syncs int) []float64 {
	for i := range starts {
		run := []float64{starts[i]}
		for _, next := range starts[i+1:] {
			if miss := (next-run[len(run)-1])/period - 1; miss > maxRateError {
				break
			} else if miss > -maxRateError {
				run = append(run, next)
			}
			if len(run) == syncs {
				return run
			}
		}
	}
	return nil
}

// seeds returns a flywheel for each polarity in which a stretch of signal has
// regular pulses. Bars can pass for sync, so a seed is only a guess.
func (s *slicer) seeds(t *samples.Buffer, from int64, syncs int) (seeds []flywheel) {
	period := s.samples(s.raster.LineRate.Period())
	length := int64(searchLines * period)
	if !t.Reach(from + length) {
		length = t.End() - from
	}
	if float64(length) < period {
		return nil
	}
	plain := s.overview(t.Slice(from, int(length)), from)
	for _, sign := range []float32{1, -1} {
		k := plain.levelled(sign, period)
		// Sync is between a tenth and the whole of a line's swing. Low slices come first:
		// a high one may cut through the picture on either side of the porches.
		for _, fraction := range []float32{0.15, 0.06, 0.3, 0.5} {
			run := regularRun(k.lineSyncs(fraction*k.swing, s.samples(s.raster.SyncWidth)), period, syncs)
			if f, ok := s.seed(t, k.first, run); ok && f.depth*float64(sign) > 0 {
				seeds = append(seeds, f)
				break
			}
		}
	}
	return seeds
}

// seed measures the levels and the timing of a run of pulses.
func (s *slicer) seed(t *samples.Buffer, origin int64, run []float64) (f flywheel, ok bool) {
	if run == nil {
		return f, false
	}
	f = flywheel{slicer: s}
	margin, last := f.margin(), len(run)-1
	first := origin - int64(margin)
	x := t.Slice(first, int(run[last]+margin+s.samples(s.raster.LineRate.Period())))
	var depths, noises, edges, widths []float64
	// A pulse on whose edge the signal begins has no front porch, and only half of that edge.
	cut := min(last, 1)
	if run[0]+float64(origin) >= 3*s.bump {
		cut = 0
	}
	for _, start := range run[cut:] {
		at := start + float64(origin-first)
		l := s.levelsAt(x, at)
		if len(edges) > 0 && !t.Reach(origin+int64(start+s.samples(s.raster.PictureStart))) {
			l = levels{f.blanking, depths[0]} // the signal ends on its porch
		}
		_, variance := dsp.Moments(s.tip.samples(x, at))
		edge, found := s.edge(x, at, 3*s.bump, l)
		if !found {
			return f, false
		}
		if len(edges) == 0 {
			f.blanking = l.blanking
		}
		depths, noises = append(depths, l.depth), append(noises, variance)
		edges, widths = append(edges, edge), append(widths, s.width(x, edge, l))
	}
	f.depth, f.noise = median(depths), median(noises)
	if at := run[0] + float64(origin-first); cut > 0 {
		edges = slices.Insert(edges, 0, at+s.width(x, at, f.levels)-widths[0])
	}
	f.start, f.period = Instant{Sample: first}.plus(edges[0]), (edges[last]-edges[0])/float64(last)
	const standardEnough = 0.06
	width := standard.Seconds(median(widths) / s.rate)
	if math.Abs(float64(width/s.raster.SyncWidth-1)) > standardEnough {
		f.slicer = s.withSyncWidth(width)
	}
	return f, true
}

// levelsAt guesses the levels of one line. The back porch is blanking, unless it
// lies so far above the front porch that no edge would be found.
func (s *slicer) levelsAt(x []float32, at float64) levels {
	tip, porch, front := s.tip.mean(x, at), s.porch.mean(x, at), s.frontPorch.mean(x, at-s.bump/2)
	if height := (front - tip) / (porch - tip); height > 0.15 && height < 0.6 {
		porch = front
	}
	return levels{porch, porch - tip}
}
