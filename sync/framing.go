package sync

import (
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// fieldRange is how far a search lets a field's length be from nominal. The ranges of
// 262 and 312 lines meet.
const fieldRange = 0.12

// framing is a flywheel that knows its raster and the number of its coming line.
type framing struct {
	flywheel
	raster standard.Raster
	number int
	// In half lines: the signal's own field sync, and its field.
	syncLength, fieldLength int

	misfit int     // pulses that are not the raster's
	doubt  float64 // all that speaks against the raster
}

// beats reports whether a framing explains the signal better than another.
func (f *framing) beats(other *framing) bool {
	// Dark stripes on 819 lines can pass for the many broad pulses of 405, but for little else.
	if better, worse := min(f.misfit, other.misfit), max(f.misfit, other.misfit); worse > 10*better+100 {
		return f.misfit == better
	}
	return f.doubt < other.doubt
}

// trial is what a seed met, up to a pair of field syncs.
type trial struct {
	lines []reading
	syncs []fieldSync
	// first and second are a field apart. Without such a pair, second is zero.
	first, second fieldSync
	ended         bool // with the signal
}

// run follows a flywheel until it has met two field syncs a field apart, or should have.
func (f *flywheel) run(t *samples.Buffer) (met trial) {
	const stride = 8
	longest := int((1+fieldRange)*f.raster.FieldLines()) + longestFieldSync/2
	for !f.lost() && len(met.lines) < longest*min(1+len(met.syncs), 2) {
		if met.ended = !f.more(t); met.ended {
			break
		}
		if met.lines = append(met.lines, f.step(t)); len(met.lines)%stride != 0 {
			continue
		}
		if met.pair(f.raster) && !met.second.open(len(met.lines)-afterSync) {
			return met
		}
	}
	met.pair(f.raster)
	return met
}

// pair chooses the two field syncs whose spacing is nearest to a raster's, if any is in range.
func (m *trial) pair(r standard.Raster) bool {
	m.syncs, m.first, m.second = fieldSyncs(m.lines, r), fieldSync{}, fieldSync{}
	least := fieldRange
	for i, first := range m.syncs {
		for _, second := range m.syncs[i+1:] {
			// A dropout at the level of sync is unlike the true one, and seldom just a field away.
			unlike := (first.edges > 1) != (second.edges > 1) && !first.cut() && !second.open(len(m.lines))
			exact := math.Abs(float64(second.from-first.from)-2*r.FieldLines()) <= 2
			if miss := lengthError(r, second.from-first.from); miss <= least && (!unlike || exact) {
				m.first, m.second, least = first, second, miss
			}
		}
	}
	return m.second.pulses > 0
}

// frayed reports whether a line's pulse is missing at either end of a field sync.
func (m *trial) frayed(s fieldSync) bool {
	missing := func(half int) bool {
		if half < 0 || half%2 == 1 || half/2 >= len(m.lines) {
			return false
		}
		return m.lines[half/2].Pulses[0] == standard.NoPulse && !m.lines[half/2].Cut
	}
	return missing(s.from-1) || missing(s.to)
}

// restarts reports whether the phase of the lines jumps across a plain field sync, by over some bumps.
func (m *trial) restarts(s fieldSync, bump float64) bool {
	const bumps = 3
	for i := max(s.from/2, 1); s.edges <= 1 && i < min(s.to/2+afterSync, len(m.lines)); i++ {
		before := &m.lines[i-1]
		if math.Abs(m.lines[i].Start.Since(before.Start)-float64(before.Period)/before.Time.Step) > bumps*bump {
			return true
		}
	}
	return false
}

// lengthError returns by what fraction a field of so many half lines is out.
func lengthError(r standard.Raster, halfLines int) float64 {
	return math.Abs(float64(halfLines)/(2*r.FieldLines()) - 1)
}

// framings follows a seed from the earliest line after limit. It returns the rasters
// and the line numbers that explain the pulses which it meets.
func (f flywheel) framings(t *samples.Buffer, limit int64) (found []framing) {
	f = f.gauged(t)
	f.rewind(t, limit)
	tried := f
	met := tried.run(t)
	if len(met.syncs) == 0 {
		return nil
	}
	// The trial has had time to settle what the seed could only guess.
	if tried.coasted == 0 {
		f.depth, f.noise = tried.depth, tried.noise
		if mean := tried.start.Since(f.start) / float64(len(met.lines)); math.Abs(mean-f.period) < f.bump/seedLines {
			f.period = mean
		}
	}
	for _, r := range f.variants {
		next := framing{flywheel: f, raster: r}
		if met.second.pulses > 0 {
			next.byPair(&met)
		} else if !next.byOne(&met) {
			continue
		}
		const weight = 0.01 // of the line rate, which decides only between equals
		next.doubt += weight * next.rateError()
		found = append(found, next)
	}
	return found
}

func (f *framing) rateError() float64 {
	return math.Abs(f.period/f.samples(f.raster.LineRate.Period()) - 1)
}

// byPair goes by the spacing of two field syncs, which is odd where there is interlace.
func (f *framing) byPair(met *trial) {
	const wrongPulse = 0.001
	first, second, r := met.first, met.second, f.raster
	f.syncLength, f.fieldLength = max(first.length(), second.length()), second.from-first.from
	// Where one has lost its beginning, their ends are still a field apart.
	if first.cut() || !second.open(len(met.lines)) && lengthError(r, second.to-first.to) == 0 {
		first.from, f.fieldLength = first.to-f.syncLength, second.to-first.to
	}
	// Where that has lost its end too, the other one is the better guide.
	if first.cut() && met.frayed(met.first) {
		first = second
	}
	if len(r.Fields) == 1 && !f.settled {
		f.raster = withLines(r, f.fieldLength/2)
	}
	f.place(met, first)
	f.doubt = lengthError(r, f.fieldLength) + wrongPulse*float64(f.misfit)
	// A machine that starts its lines afresh after field sync has no half lines to count.
	restarts, wrongInterlace := met.restarts(met.first, f.bump) || met.restarts(second, f.bump), 0.2
	if !restarts && (met.frayed(met.first) || met.frayed(second)) {
		wrongInterlace = wrongPulse // with a pulse lost, the spacing says little
	}
	if interlaced := f.fieldLength%2 == 1 && !restarts; interlaced != (len(r.Fields) > 1) {
		f.doubt += wrongInterlace
	}
}

// byOne goes by a single field sync. If its pulses are no standard's, the line rate
// decides, and interlace is unlikely.
func (f *framing) byOne(met *trial) bool {
	const nonStandard, offSpeed = 6, 0.004 // wrong pulses; half way from 625 lines to 525, and a little
	r := f.raster
	only := slices.MaxFunc(met.syncs, func(a, b fieldSync) int { return a.edges - b.edges })
	syncless := float64(max(only.from, 2*len(met.lines)-only.to)) / 2
	short := met.ended && syncless <= (1+fieldRange)*r.FieldLines()
	if only.cut() {
		only.from = min(only.from, only.to-broadPulses(r))
	}
	f.syncLength, f.fieldLength = only.length(), int(2*r.FieldLines())
	f.place(met, only)
	wrong := min(f.misfit, nonStandard)
	if f.rateError() > offSpeed { // PAL machines often have the pulses of 525 lines
		wrong = nonStandard
	}
	if f.doubt = 1 + float64(wrong); wrong == nonStandard && len(r.Fields) > 1 {
		f.doubt += 0.5
	}
	// Another like it, and not a field away, means that the raster is not this one.
	rival := slices.ContainsFunc(met.syncs, func(s fieldSync) bool {
		apart := abs(s.from - only.from)
		return apart > int(r.FieldLines()) && apart < 3*int(r.FieldLines()) && s.pulses == only.pulses
	})
	sound := only.edges >= min(2, broadPulses(r)-1) && only.pulses >= min(3, broadPulses(r))
	return !rival && (short || sound && f.misfit < int(r.FieldLines())/4)
}

// place numbers the lines by one field sync.
func (f *framing) place(met *trial, sync fieldSync) {
	r := f.raster
	f.number = wrap(r, onset(r, 0)/2-(sync.from+1)/2)
	for field := range r.Fields {
		if ahead := onset(r, field) - sync.from; ahead%2 == 0 {
			f.number = wrap(r, ahead/2)
		}
	}
	for i := range met.lines {
		at := standard.Position(wrap(r, f.number-1+i))
		for half, pulse := range met.lines[i].Pulses {
			if pulse != r.PulseAt(at+standard.Position(half)/2) && (half == 1 || !met.lines[i].Cut) {
				f.misfit++
			}
		}
	}
}

// withLines returns a raster without interlace, with lines added or taken away after its picture.
func withLines(r standard.Raster, lines int) standard.Raster {
	field := r.Fields[0]
	lines = max(lines, int(field.To)-1) // a later field may fill the picture
	more := standard.Position(lines - r.Lines)
	r.Lines, r.FieldSync = lines, slices.Clone(r.FieldSync)
	for i, run := range r.FieldSync {
		if run.First >= field.To {
			r.FieldSync[i].First, r.FieldSync[i].Last = run.First+more, run.Last+more
		}
	}
	return r
}
