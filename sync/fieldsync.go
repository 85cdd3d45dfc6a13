package sync

import (
	"slices"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Fields are found and counted in half lines.
const (
	longestFieldSync = 30
	// maxGap is the most that may lie between two broad pulses of one field sync.
	maxGap = 2
	// afterSync is the whole lines after one within which the lines may start afresh.
	afterSync = 4
)

// fieldSync is a run of broad pulses. Its times are half lines from the first of some lines.
type fieldSync struct {
	from, to int
	pulses   int
	edges    int // lines of it that have an edge at 0H, which no dropout has
}

func (s fieldSync) length() int { return s.to - s.from }

// cut reports whether the lines begin within it, so that its true start is not known.
func (s fieldSync) cut() bool { return s.from <= 1 }

// open reports whether it may go on after the last of so many lines.
func (s fieldSync) open(lines int) bool { return s.to+maxGap >= 2*lines }

// fieldSyncs returns the runs of broad pulses that could be a raster's field sync.
func fieldSyncs(lines []reading, r standard.Raster) (found []fieldSync) {
	for i := range lines {
		for half, pulse := range lines[i].Pulses {
			if pulse != standard.Broad {
				continue
			}
			at := 2*i + half
			if len(found) == 0 || at-found[len(found)-1].to > maxGap {
				found = append(found, fieldSync{from: at})
			}
			s := &found[len(found)-1]
			s.to, s.pulses = at+1, s.pulses+1
			if half == 0 && lines[i].timed {
				s.edges++
			}
		}
	}
	fewest := min(2, broadPulses(r))
	return slices.DeleteFunc(found, func(s fieldSync) bool {
		return s.pulses < fewest || s.length() > longestFieldSync
	})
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

// onset returns the half lines from the start of a frame to a field's sync.
func onset(r standard.Raster, field int) int { return int(2 * (r.FieldSyncAt(field) - 1)) }

// wrap returns the number of the line that comes so many after line 1, or before it.
func wrap(r standard.Raster, lines int) int { return (lines%r.Lines+r.Lines)%r.Lines + 1 }

func abs(n int) int { return max(n, -n) }
