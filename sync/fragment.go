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

// searchFragment makes do with ever fewer line syncs.
func (s *Separator) searchFragment() bool {
	for _, syncs := range []int{seedLines, 6, 3, 2} {
		for at := int64(0); at < s.buffer.End(); at += s.stride() {
			if seed, ok := s.bestSeed(at, syncs); ok {
				s.adoptFragment(seed)
				return true
			}
		}
	}
	return false
}

// bestSeed goes by the line rate and the shape of the pulses, since there may be nothing else.
func (s *Separator) bestSeed(at int64, syncs int) (best flywheel, ok bool) {
	const mostNoise, shallowest = 0.25, 0.08 // of the depth; of the swing
	const inverted, widths = 0.002, 0.01     // against a fraction of the line rate
	least := math.Inf(1)
	for _, slicer := range s.slicers {
		for _, seed := range slicer.seeds(&s.buffer, at, syncs) {
			seen := searchLog{low: math.Inf(1), high: math.Inf(-1)}
			x, _, zeroH := seed.around(&s.buffer, seed.start, 1)
			seen.add(x)
			depth := math.Abs(seed.depth)
			// Upside down, the gaps of field sync are like line syncs, but come twice as often.
			twice := seed.pulse(x, zeroH+seed.period/2, seed.levels) == standard.LineSync
			if twice || math.Sqrt(seed.noise) > mostNoise*depth || depth < shallowest*(seen.high-seen.low) {
				continue
			}
			doubt := math.Abs(seed.period/slicer.samples(slicer.raster.LineRate.Period())-1) +
				widths*math.Abs(seed.width(x, zeroH, seed.levels)/slicer.samples(slicer.raster.SyncWidth)-1)
			if seed.depth < 0 {
				doubt += inverted
			}
			if doubt < least {
				best, least, ok = seed, doubt, true
			}
		}
	}
	return best, ok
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
