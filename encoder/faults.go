package encoder

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/cvbsgen/cvbsgen/internal/seeded"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Faults are deliberate errors, for trying a decoder. The zero Faults has none.
// Numbers without a unit are fractions: a gain of −0.1 is 10 % too low.
type Faults struct {
	// Seed picks the random ones, which are the same on any run with that seed.
	Seed uint64

	// ChromaGain includes the burst, as a channel's response would.
	ChromaGain float64
	// ChromaPhase and ChromaDelay are against the burst and against luma.
	ChromaPhase standard.Degrees
	ChromaDelay standard.Seconds
	// ChromaBandwidth is where each colour difference is 3 dB down.
	ChromaBandwidth standard.Hertz
	// The differential errors grow with luma, to this at the top of the insertion staircase.
	DifferentialGain  float64
	DifferentialPhase standard.Degrees
	// SCH turns the subcarrier, with its burst, against sync.
	SCH standard.Degrees

	BurstGain, SyncGain float64
	// MissingBursts and MissingSyncs are the share of the lines that lack them.
	MissingBursts, MissingSyncs float64

	// The faults of the time base move each line, with all that it carries.
	LineRate float64
	Jitter   standard.Seconds // rms, of each 0H on its own
	// Wow is the peak error of a speed that varies at WowFrequency.
	Wow          float64
	WowFrequency standard.Hertz
	// HeadSwitch is a step in time just before each field's sync, which the field makes up again.
	HeadSwitch standard.Seconds
	// ColourUnder keeps the subcarrier steady while the lines move, as home recorders do.
	ColourUnder bool
	// Cut is when to change to a source that is locked to nothing: a part of a field is lost.
	Cut standard.Seconds
	// Dropouts is the mean number in a second.
	Dropouts standard.Hertz

	// Pause and Search give the fields and the plain field sync of a recorder, from the
	// time TrickFrom on. Search is the speed of the tape, negative for backwards, and
	// adds bars of noise. The picture itself plays on.
	Pause     bool
	Search    int
	TrickFrom standard.Seconds
	// InterlaceChange is the time after which interlace is given up or taken up, again and again.
	InterlaceChange standard.Seconds
}

// Dropout returns the stretch of a line that a dropout wipes out, if any. The
// index counts lines from sample 0.
func (f Faults) Dropout(r standard.Raster, index int64) tvsync.Gate {
	gate, _ := f.dropout(r.LineRate.Period(), index)
	return gate
}

// dropout keeps clear of the next 0H. Short ones are the most common.
func (f *Faults) dropout(period standard.Seconds, index int64) (gate tvsync.Gate, white bool) {
	const first, last, shortest, longest = 0.02, 0.97, 0.015, 0.5 // of a line
	if f.Dropouts == 0 {
		return gate, false
	}
	random := seeded.At(f.Seed, seeded.Dropout, index)
	if random.Uniform() >= float64(f.Dropouts)*float64(period) {
		return gate, false
	}
	length := shortest * math.Pow(longest/shortest, random.Uniform())
	from := first + (last-first-length)*random.Uniform()
	gate = tvsync.Gate{From: standard.Seconds(from) * period, To: standard.Seconds(from+length) * period}
	return gate, random.Uniform() < 0.5
}

// affects reports whether a line is in the random share of lines that have a fault.
func (f *Faults) affects(share float64, purpose seeded.Purpose, index int64) bool {
	if share == 0 {
		return false
	}
	random := seeded.At(f.Seed, purpose, index)
	return random.Uniform() < share
}

func (f Faults) check(std standard.Standard) error {
	line := float64(std.Raster.LineRate.Period())
	for _, c := range []struct {
		name             string
		value, low, high float64
	}{
		{"chroma gain", f.ChromaGain, -1, 3}, {"chroma phase", float64(f.ChromaPhase), -360, 360},
		{"chroma delay", float64(f.ChromaDelay), -2e-6, 2e-6},
		{"chroma bandwidth", float64(cmp.Or(f.ChromaBandwidth, 1e6)), 0.25e6, 1.3e6},
		{"differential gain", f.DifferentialGain, -1, 1}, {"differential phase", float64(f.DifferentialPhase), -90, 90},
		{"SC/H error", float64(f.SCH), -360, 360}, {"burst gain", f.BurstGain, -1, 1}, {"sync gain", f.SyncGain, -1, 1},
		{"share of missing bursts", f.MissingBursts, 0, 1}, {"share of missing syncs", f.MissingSyncs, 0, 1},
		{"line-rate error", f.LineRate, -0.05, 0.05}, {"jitter", float64(f.Jitter), 0, line / 100},
		{"wow", f.Wow, 0, 0.05}, {"frequency of wow", float64(f.WowFrequency), min(f.Wow, 1e-9), 0.1 / line},
		{"head switch", float64(f.HeadSwitch), -line / 3, line / 3}, {"time of the cut", float64(f.Cut), 0, 1e8},
		{"rate of dropouts", float64(f.Dropouts), 0, 1 / line},
		{"speed of the search", float64(f.Search), -fastestSearch, fastestSearch},
		{"start of the pause or search", float64(f.TrickFrom), 0, 1e8},
		{"time between changes of interlace", float64(f.InterlaceChange), 0, 1e8},
	} {
		if !(c.low <= c.value && c.value <= c.high) {
			return fmt.Errorf("the %s is out of range for %s; keep it between %.3g and %.3g",
				c.name, std.Name, c.low, c.high)
		}
	}
	quadrature := f.ChromaPhase != 0 || f.ChromaBandwidth != 0 || f.DifferentialGain != 0 || f.DifferentialPhase != 0 ||
		f.SCH != 0 || f.BurstGain != 0 || f.MissingBursts != 0 || f.ColourUnder
	if quadrature && std.QAM == nil {
		return errors.New("that fault needs the subcarrier and burst of PAL or NTSC; drop it or change the standard")
	}
	if (f.ChromaGain != 0 || f.ChromaDelay != 0) && len(std.Subcarriers()) == 0 {
		return errors.New("that fault needs a colour subcarrier; drop it or change the standard")
	}
	return f.checkTrick()
}
