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
	const present, flat = 0.7, 0.9 // an echo makes a step in the envelope
	envelope, usual := b.envelope(f), standardGate(b.QAM)
	burst := envelope.above(present)
	b.unending = burst.To > b.raster.PictureStart-b.BurstRise && burst.From > b.raster.SyncWidth
	if !burst.Opens() {
		return
	}
	if margin := b.BurstRise / 2; burst.From+margin <= usual.From && usual.To <= burst.To-margin {
		b.gate = usual
		return
	}
	burst = envelope.above(flat)
	margin := min(0.8*b.BurstRise, (burst.To-burst.From)/5)
	b.gate = tvsync.Gate{From: burst.From + margin, To: burst.To - margin}
}

// envelope is the amplitude of the subcarrier in windows that step along the back porch.
type envelope struct {
	first, width standard.Seconds
	amplitudes   []float64
}

const envelopeStep = 0.2 * standard.Microsecond

func (b *burstLock) envelope(f *Field) envelope {
	e := envelope{first: 0.6 * b.raster.SyncWidth, width: standard.Seconds(2.5 / b.frequency)}
	for at := e.first; at+e.width < b.raster.PictureStart+envelopeStep; at += envelopeStep {
		e.amplitudes = append(e.amplitudes, b.toneAt(f, at, at+e.width))
	}
	return e
}

// above returns the part of the longest steady tone that is over a share of its top.
func (e envelope) above(share float64) tvsync.Gate {
	from, to := longestRun(e.amplitudes, 0)
	if to-from < 2 {
		return tvsync.Gate{}
	}
	top := slices.Sorted(slices.Values(e.amplitudes[from:to]))[(to-from)*3/4]
	skipped, end := longestRun(e.amplitudes[from:to], share*top)
	return tvsync.Gate{
		From: e.first + standard.Seconds(from+skipped)*envelopeStep,
		To:   e.first + standard.Seconds(from+end-1)*envelopeStep + e.width,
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
