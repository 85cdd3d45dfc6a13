package sync

import (
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// A fragment is a signal that ends within a field or so, as an oscilloscope's often does.
// It may have few line syncs, and no field sync.

// isFragment reports whether the whole signal is that short.
func (s *Separator) isFragment() bool {
	const longest = 22e-3 // seconds
	return !s.buffer.Reach(int64(s.slicers[0].samples(longest)))
}

// searchFragment makes do with ever fewer line syncs. A white bar upside down may be there
// once more than sync is, so a shorter run wins if it is clearly more like sync.
func (s *Separator) searchFragment() bool {
	const clearly = 0.003
	var best flywheel
	least := math.Inf(1)
	for _, syncs := range []int{seedLines, 6, 3, 2} {
		for at := int64(0); at < s.buffer.End(); at += s.stride() {
			seed, doubt := s.bestSeed(at, syncs)
			if doubt < least-clearly {
				best, least = seed, doubt
			}
			if !math.IsInf(doubt, 1) {
				break
			}
		}
	}
	if math.IsInf(least, 1) {
		return false
	}
	s.adoptFragment(best)
	return true
}

// bestSeed returns an infinite doubt if there is none.
func (s *Separator) bestSeed(at int64, syncs int) (best flywheel, least float64) {
	least = math.Inf(1)
	for _, slicer := range s.slicers {
		for _, seed := range slicer.seeds(&s.buffer, at, syncs) {
			if doubt := s.doubt(seed, slicer); doubt < least {
				best, least = seed, doubt
			}
		}
	}
	return best, least
}

// doubt goes by the line rate and the shape of a seed's pulses, since there may be nothing else.
func (s *Separator) doubt(seed flywheel, nominal *slicer) float64 {
	const mostNoise, shallowest = 0.25, 0.08 // of the depth; of the swing
	const inverted, shape = 0.002, 0.01      // against a fraction of the line rate
	seen := searchLog{low: math.Inf(1), high: math.Inf(-1)}
	x, _, zeroH := seed.around(&s.buffer, seed.start, 1.25)
	seen.add(x)
	depth, second := math.Abs(seed.depth), zeroH+seed.period
	width := math.Abs(seed.width(x, zeroH, seed.levels)/nominal.samples(nominal.raster.SyncWidth) - 1)
	porches := min(math.Abs(seed.frontPorch.mean(x, second)-seed.blanking)/depth, 1)
	// Upside down, the gaps of field sync are like line syncs, but come twice as often.
	twice := seed.pulse(x, zeroH+seed.period/2, seed.levels) == standard.LineSync
	bar := seed.depth < 0 && width > 0.25
	if twice || bar || math.Sqrt(seed.noise) > mostNoise*depth || depth < shallowest*(seen.high-seen.low) {
		return math.Inf(1)
	}
	doubt := math.Abs(seed.period/nominal.samples(nominal.raster.LineRate.Period())-1) + shape*(width+porches)
	if seed.depth < 0 {
		doubt += inverted
	}
	return doubt
}

// adoptFragment numbers the lines by a field sync, if there is one.
func (s *Separator) adoptFragment(seed flywheel) {
	found := seed.framings(&s.buffer, 0)
	for i := range found {
		if i == 0 || found[i].beats(&s.framing) {
			s.framing = found[i]
		}
	}
	if s.unnumbered = len(found) == 0; s.unnumbered {
		seed = seed.gauged(&s.buffer)
		seed.rewind(&s.buffer, 0)
		s.framing = framing{flywheel: seed, raster: seed.variants[0], number: ordinaryLine(seed.variants[0])}
	}
	s.counter = newCounter(s.framing)
}

// ordinaryLine returns one a third of the way down the picture.
func ordinaryLine(r standard.Raster) int {
	const multiple = 6 // so that it is among the lines that an instrument samples
	return int(2*r.Fields[0].From+r.Fields[0].To) / 3 / multiple * multiple
}

// unnumberedLines returns all the lines of a fragment without field sync, once. The last
// is given even if only its sync and its burst are there.
func (s *Separator) unnumberedLines() (lines []reading) {
	c := &s.counter
	for !c.lost() && s.buffer.Reach(c.start.plus(c.samples(c.raster.PictureStart)).Sample) {
		partial := !c.more(&s.buffer)
		l := c.step(&s.buffer)
		l.Number, l.Unnumbered, l.Partial, l.Fresh = c.number, true, partial, len(lines) == 0
		if partial {
			l.Pulses[1] = standard.NoPulse
		}
		if l.Cut { // whose burst is too precious to lose
			l.Pulses[0] = c.pulse(l.Samples, -l.Time.Start/l.Time.Step, c.levels)
		}
		lines = append(lines, l)
	}
	return lines
}
