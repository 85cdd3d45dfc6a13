package measure

import (
	"math"
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/vbi/vits"
	"github.com/cvbsgen/cvbsgen/standard"
)

// splitSigma is the width of the Gaussian filter that splits luma from chroma. It has no
// delay and no overshoot, is 100 dB down at 3 MHz, and has settled within a microsecond.
const splitSigma = 0.26 * us

// testLine is the mean of one line over many frames: as it is, and split into luma and
// the envelope of chroma. Its times are scaled to a line of nominal length.
type testLine struct {
	std         standard.Standard
	whole, luma *profile
	// chroma holds sums, at the times of luma. Each line is turned to agree with those
	// before, and turns is the sum of what that took from their phases against the burst.
	chroma, piece []complex128
	turns         complex128

	packets    []vits.Packet
	amplitudes []average
}

func newTestLine(std standard.Standard, packets []vits.Packet) *testLine {
	const coarser = 4
	from, to := std.Raster.PictureStart, std.Raster.PictureEnd()
	l := &testLine{std: std, whole: newProfile(from, to), luma: newPacedProfile(from, to, coarser), packets: packets}
	l.chroma = make([]complex128, len(l.luma.sum))
	l.piece = make([]complex128, len(l.luma.sum))
	l.amplitudes = make([]average, len(packets))
	return l
}

// add takes a line. locked is true if its carrier has been regenerated from a burst.
func (t *testLine) add(received *receiver.Line, locked bool) {
	l, speed := *received, float64(t.std.Raster.LineRate.Period()/received.Period)
	l.Time = dsp.Timebase{Start: l.Time.Start * speed, Step: l.Time.Step * speed}
	l.Carrier.Frequency /= standard.Hertz(speed)
	if !locked {
		l.Carrier.Frequency = t.std.Fsc.Hertz()
	}
	t.whole.add(&l, 0)
	t.split(&l)
	var agreement complex128
	for i, z := range t.piece {
		agreement += z * cmplx.Conj(t.chroma[i])
	}
	turn := cmplx.Rect(1, cmplx.Phase(agreement))
	for i, z := range t.piece {
		t.chroma[i] += z / turn
	}
	if locked {
		t.turns += turn
	}
	for i, p := range t.packets {
		// Generators differ in when a packet starts, and in how long it lasts.
		length := max(3*us, standard.Seconds(2/p.Frequency))
		if float64(p.Frequency)*l.Time.Step < 0.49 {
			fit := l.Fit(p.From+0.6*us, p.From+length-0.6*us, p.Frequency)
			t.amplitudes[i].add(cmplx.Abs(fit.Phasor))
		}
	}
}

// split adds a line's luma, and leaves its chroma in piece as U + jV.
func (t *testLine) split(l *receiver.Line) {
	const reach = 5 * splitSigma
	carrier := l.Carrier.Tone(l.Time)
	mixed := make([]complex128, len(l.Samples))
	for i, v := range l.Samples {
		mixed[i] = cmplx.Rect(2*float64(v), math.Pi/2-2*math.Pi*carrier.From(i).Phase)
	}
	for k := range t.piece {
		at := t.luma.time.At(k)
		var weights, luma float64
		var chroma complex128
		for i := l.Time.Index(at-float64(reach), len(mixed)); i < l.Time.Index(at+float64(reach), len(mixed)); i++ {
			x := (l.Time.At(i) - at) / float64(splitSigma)
			w := math.Exp(-x * x / 2)
			weights, luma, chroma = weights+w, luma+w*float64(l.Samples[i]), chroma+complex(w, 0)*mixed[i]
		}
		t.luma.piece[k], t.piece[k] = float32(luma/weights), chroma/complex(weights, 0)
	}
	t.luma.addPiece()
}

// flat returns the part of an element that its edges leave alone, even if they are
// not quite on time.
func flat(s vits.Span) (from, to standard.Seconds) {
	half := max((s.To-s.From)/2-2*us, 0.1*us)
	return s.Middle() - half, s.Middle() + half
}

func (t *testLine) level(s vits.Span) float64 { return t.luma.mean(flat(s)) }

// phasor returns the peak amplitude of chroma, with a phase that is right only against others.
func (t *testLine) phasor(s vits.Span) (mean complex128) {
	from, to := flat(s)
	part := t.chroma[t.luma.index(from) : t.luma.index(to)+1]
	for _, z := range part {
		mean += z
	}
	return mean / complex(float64(len(part)*t.luma.pieces), 0)
}

const notLocked = "it is not locked to a burst"

// phase returns the angle of a phasor from the U axis, within half a turn of nominal.
func (t *testLine) phase(z complex128, nominal standard.Degrees) standard.Degrees {
	const leastCoherence = 0.8
	if cmplx.Abs(t.turns) < leastCoherence*float64(t.luma.pieces) || cmplx.Abs(z) < faintestChroma {
		return standard.Degrees(unknown)
	}
	return nominal + angle(z*t.turns/cmplx.Rect(1, nominal.Radians()))
}

// faintestChroma is the least amplitude, in volts, whose phase or shape is read.
const faintestChroma = 0.01

func angle(z complex128) standard.Degrees { return standard.Degrees(cmplx.Phase(z) * 180 / math.Pi) }

// envelope returns the amplitude of chroma.
func (t *testLine) envelope() *profile {
	p := &profile{time: t.luma.time, sum: make([]float64, len(t.chroma)), pieces: t.luma.pieces}
	for i, z := range t.chroma {
		p.sum[i] = cmplx.Abs(z)
	}
	return p
}
