package encoder

import (
	"errors"
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/seeded"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// fastestSearch keeps a field of 525 lines apart from one of 625.
const fastestSearch = 12

// recount returns the change in the length of fields, or nil.
func (f Faults) recount(r standard.Raster) *tvsync.Recount {
	// The tracks of VHS are a line and a half apart (JVC's Video Technical Guide, 1.1).
	const halfLinesPerTrack = 3
	frames := func(t standard.Seconds) int64 { return int64(t/r.FrameRate().Period() + 0.5) }
	switch {
	case f.Pause || f.Search != 0:
		gained := -halfLinesPerTrack * int64(f.Search-1)
		return &tvsync.Recount{HalfLines: gained, PlainSync: true, From: frames(f.TrickFrom)}
	case f.InterlaceChange == 0:
		return nil
	case len(r.Fields) > 1:
		every := max(frames(f.InterlaceChange), 1)
		return &tvsync.Recount{HalfLines: -1, From: every, Every: every}
	default: // in pairs of fields, to 262½ from 262 or 263
		every := 2 * max(frames(f.InterlaceChange/2), 1)
		return &tvsync.Recount{HalfLines: 1 - 2*int64(r.Lines%2), From: every, Every: every}
	}
}

func (f Faults) checkTrick() error {
	switch {
	case f.Search == 1:
		return errors.New("a search at a speed of 1 is playing; give another speed, or drop it")
	case f.Pause && f.Search != 0, (f.Pause || f.Search != 0) && f.InterlaceChange != 0:
		return errors.New("pause, search and a change of interlace each set the length of a field; keep one of them")
	}
	return nil
}

// offTrack reports whether the heads are between two tracks on a line. In search that
// happens once in a field for each track that the tape gains.
func (t *transport) offTrack(index int64) bool {
	const barLines, top, height = 3, 0.12, 0.85 // the last two as fractions of a field
	if t.Search == 0 {
		return false
	}
	fields, phase := math.Modf(t.recount.Fields(t.raster, float64(index)))
	bars := math.Abs(float64(t.Search - 1))
	bar, within := math.Modf((phase - top) / height * bars)
	return int64(fields) >= t.recount.From*int64(len(t.raster.Fields)) && bar < bars &&
		math.Abs(within-0.5)*height/bars*t.fieldLines < barLines/2.0
}

// addSnow draws the noise that a recorder gives without a track.
func (r *renderer) addSnow(dst []float32, t dsp.Timebase, index int64) {
	const margin, shortest, longest = 0.03, 0.005, 0.025 // of a line
	random := seeded.At(r.faults.Seed, seeded.Snow, index)
	for from := margin; from < 1-margin-longest; {
		to := from + shortest + (longest-shortest)*random.Uniform()
		level := r.levels.Sync + (r.levels.White-r.levels.Sync)*standard.Volts(random.Uniform())
		r.blanking.Add(dst, t, from*float64(r.period), to*float64(r.period), float32(level))
		from = to
	}
}
