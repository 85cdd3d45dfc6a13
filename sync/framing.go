package sync

import (
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// framing is a flywheel that knows the number of its coming line.
type framing struct {
	flywheel
	number int
	agree  int     // broad pulses that are the raster's, in two fields; and one for their spacing
	misfit float64 // pulses that are not, in one field; and a little for the line rate
}

// beats reports whether a framing explains the signal better than another. Only
// the second field sync shows whether a raster is interlaced.
func (f *framing) beats(other *framing) bool {
	// Dark stripes on 819 lines can pass for the many broad pulses of 405, but for little else.
	better, worse := min(f.misfit, other.misfit), max(f.misfit, other.misfit)
	if f.number > 0 && other.number > 0 && worse > 10*better+100 {
		return f.misfit == better
	}
	return f.agree > other.agree || f.agree == other.agree && f.misfit < other.misfit
}

// follow adds the pulses of the coming lines, until there are so many lines or the pulses stop.
func (f *flywheel) follow(t *samples.Buffer, pulses []standard.Pulse, lines int) []standard.Pulse {
	for len(pulses)/2 < lines && f.coasted < maxCoasting && t.Reach(f.start.plus(f.period).Sample) {
		line := f.step(t)
		pulses = append(pulses, line.Pulses[:]...)
	}
	return pulses
}

// framings follows a seed for a little more than two fields, from the earliest line
// after limit. It returns the line numbers that explain the pulses which it meets.
func (f flywheel) framings(t *samples.Buffer, limit int64) (found []framing) {
	f.rewind(t, limit)
	field, trial := f.raster.Lines/len(f.raster.Fields), f
	first := trial.follow(t, nil, field+2*seedLines)
	if !slices.Contains(first, standard.Broad) {
		return nil
	}
	// The trial has had time to settle what the seed could only guess.
	if trial.coasted == 0 {
		f.depth, f.noise = trial.depth, trial.noise
		if mean := trial.start.Since(f.start) / float64(len(first)/2); math.Abs(mean-f.period) < f.bump/seedLines {
			f.period = mean
		}
	}
	both := trial.follow(t, first, 2*(field+seedLines))
	for _, r := range f.variants {
		slicer := *f.slicer
		slicer.raster = r
		next := framing{flywheel: f}
		next.slicer = &slicer
		if next.count(first, both) {
			found = append(found, next)
		}
	}
	return found
}

// count numbers the lines by the pulses of the first field, and reports whether it could.
func (f *framing) count(first, both []standard.Pulse) bool {
	pattern, least := pulsePattern(f.raster), min(3, broadPulses(f.raster))
	var broads []int
	for i, p := range first {
		if p == standard.Broad {
			broads = append(broads, i)
		}
	}
	f.misfit = math.Inf(1)
	for line := range f.raster.Lines {
		meetsBroad := func(i int) bool { return pattern[(2*line+i)%len(pattern)] == standard.Broad }
		if !slices.ContainsFunc(broads, meetsBroad) {
			continue
		}
		m := comparePulses(first, pattern, 2*line)
		if m.agree >= max(least, m.disagree) && float64(m.misfit) < f.misfit {
			f.number, f.misfit = line+1, float64(m.misfit)
		}
	}
	apart := spacings(both)
	interlaced := slices.ContainsFunc(apart, func(halfLines int) bool { return halfLines%2 == 1 })
	if f.number == 0 || interlaced && len(f.raster.Fields) == 1 {
		return false
	}
	f.agree = comparePulses(both, pattern, 2*(f.number-1)).agree
	// A field sync that is longer than the standard's agrees with either kind of raster.
	if slices.Contains(apart, len(pattern)/len(f.raster.Fields)) {
		f.agree++
	}
	f.misfit += math.Abs(f.period/f.samples(f.raster.LineRate.Period()) - 1)
	return true
}

// spacings returns the half lines from each run of broad pulses to the next, where they are equally long.
func spacings(pulses []standard.Pulse) (found []int) {
	var start, lastStart, lastLength int
	for i, p := range pulses {
		if p == standard.Broad {
			continue
		}
		if length := i - start; length > 0 {
			if length == lastLength {
				found = append(found, start-lastStart)
			}
			lastStart, lastLength = start, length
		}
		start = i + 1
	}
	return found
}

// lengths returns a raster; and unless it is interlaced, the same with up to two
// more blank lines after its picture, since games consoles differ in that.
func lengths(r standard.Raster) []standard.Raster {
	const most = 2
	all := []standard.Raster{r}
	for len(r.Fields) == 1 && len(all) <= most {
		r.Lines, r.FieldSync = r.Lines+1, slices.Clone(r.FieldSync)
		for i, run := range r.FieldSync {
			if run.First >= r.Fields[0].To {
				r.FieldSync[i].First, r.FieldSync[i].Last = run.First+1, run.Last+1
			}
		}
		all = append(all, r)
	}
	return all
}

// broadPulses returns their number in one field sync.
func broadPulses(r standard.Raster) (n int) {
	for _, run := range r.FieldSync {
		if run.Pulse == standard.Broad {
			n += int(2*(run.Last-run.First)) + 1
		}
	}
	return max(n/len(r.Fields), 1)
}

// pulsePattern returns the pulse at every half line of a frame.
func pulsePattern(r standard.Raster) []standard.Pulse {
	pattern := make([]standard.Pulse, 2*r.Lines)
	for i := range pattern {
		pattern[i] = r.PulseAt(1 + standard.Position(i)/2)
	}
	return pattern
}

// match counts the pulses that differ from a pattern, and the broad ones that do and do not agree.
type match struct{ misfit, agree, disagree int }

func comparePulses(pulses, pattern []standard.Pulse, offset int) (m match) {
	for i, got := range pulses {
		switch want := pattern[(offset+i)%len(pattern)]; {
		case got != want && (got == standard.Broad || want == standard.Broad):
			m.misfit, m.disagree = m.misfit+1, m.disagree+1
		case got != want:
			m.misfit++
		case got == standard.Broad:
			m.agree++
		}
	}
	return m
}
