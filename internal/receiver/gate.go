package receiver

import (
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// standardGate returns the flat part of a standard's burst, with room for slow edges.
func standardGate(q *standard.QAM) tvsync.Gate {
	margin := 1.6 * q.BurstRise
	return tvsync.Gate{From: q.BurstStart + margin, To: q.BurstEnd() - margin}
}

// aimGate keeps the standard's gate if the burst fills it, and otherwise moves the gate
// onto the burst. Where noise hides the envelope, the gate stays where it is.
func (b *burstLock) aimGate(f *Field) {
	burst, usual := b.findBurst(f), standardGate(b.QAM)
	margin := min(0.8*b.BurstRise, (burst.To-burst.From)/5)
	switch {
	case !burst.Opens():
	case burst.From <= usual.From && usual.To <= burst.To:
		b.gate = usual
	default:
		b.gate = tvsync.Gate{From: burst.From + margin, To: burst.To - margin}
	}
}

// findBurst returns the longest stretch of the back porch that holds a steady tone.
func (b *burstLock) findBurst(f *Field) (burst tvsync.Gate) {
	const step, flat = 0.2 * standard.Microsecond, 0.9
	first, width := 0.6*b.raster.SyncWidth, standard.Seconds(2.5/b.frequency)
	var envelope []float64
	for at := first; at+width < b.raster.PictureStart+step; at += step {
		envelope = append(envelope, b.toneAt(f, at, at+width))
	}
	from, to := longestRun(envelope, 0)
	if to-from < 2 {
		return burst
	}
	top := slices.Sorted(slices.Values(envelope[from:to]))[(to-from)*3/4]
	skipped, end := longestRun(envelope[from:to], flat*top)
	return tvsync.Gate{
		From: first + standard.Seconds(from+skipped)*step,
		To:   first + standard.Seconds(from+end-1)*step + width,
	}
}

// toneAt returns the amplitude of the subcarrier between two times, on a sample of
// lines. It is 0 if much else is there, such as an edge or noise.
func (b *burstLock) toneAt(f *Field, from, to standard.Seconds) float64 {
	const lines, purity = 16, 0.8
	var tone, all, n float64
	for i := len(f.Lines) / 8; i < len(f.Lines); i += len(f.Lines)/lines | 1 {
		if l := &f.Lines[i]; l.Pulses[0] == standard.LineSync {
			fit := l.Fit(from, to, b.frequency)
			tone, all, n = tone+tonePower(fit), all+fit.Power, n+1
		}
	}
	if amplitude := math.Sqrt(2 * tone / n); tone > purity*all && amplitude > b.killer() {
		return amplitude
	}
	return 0
}

func tonePower(fit dsp.Sine) float64 {
	return (real(fit.Phasor)*real(fit.Phasor) + imag(fit.Phasor)*imag(fit.Phasor)) / 2
}

// longestRun returns the bounds of the longest run of values above a level.
func longestRun(values []float64, level float64) (from, to int) {
	start := 0
	for i, v := range values {
		if v <= level {
			start = i + 1
		} else if i+1-start > to-from {
			from, to = start, i+1
		}
	}
	return from, to
}
