package pattern

import (
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// element is a function of time after 0H. A row is the sum of its elements, so
// where one ends and the next begins their edges make a single clean step.
type element interface {
	add(dst []float32, signal picture.Mix, t dsp.Timebase)
}

// span is an interval between half-amplitude points.
type span struct{ from, to standard.Seconds }

// block is one colour for a span of time.
type block struct {
	span
	colour       picture.Colour
	luma, chroma dsp.Edge
}

func (b block) add(dst []float32, signal picture.Mix, t dsp.Timebase) {
	from, to := float64(b.from), float64(b.to)
	if level := signal.Y * b.colour.Y; level != 0 {
		b.luma.Add(dst, t, from, to, float32(level))
	}
	if level := signal.U*b.colour.U + signal.V*b.colour.V; level != 0 {
		b.chroma.Add(dst, t, from, to, float32(level))
	}
}

// wave is bias + sin 2π(phase + frequency·t + sweep·t²/2), with t from origin.
type wave struct {
	span
	edge        dsp.Edge
	colour      picture.Colour // that a value of 1 adds
	bias, phase float64
	origin      standard.Seconds
	frequency   standard.Hertz
	sweep       float64 // hertz a second
}

func (w wave) add(dst []float32, signal picture.Mix, t dsp.Timebase) {
	level := float32(signal.Of(w.colour))
	if level == 0 {
		return
	}
	const pieceSize = 512 // small enough for the stack
	var piece [pieceSize]float32
	first, end := w.edge.Span(t, len(dst), float64(w.from), float64(w.to))
	for i := first; i < end; i += pieceSize {
		shape, at := piece[:min(pieceSize, end-i)], t.From(i)
		w.tone(at).Fill(shape)
		dsp.Scale(shape, shape, 1, float32(w.bias))
		w.edge.Gate(shape, at, float64(w.from), float64(w.to))
		dsp.AddScaled(dst[i:], shape, level)
	}
}

func (w wave) tone(t dsp.Timebase) dsp.Tone {
	since, f := t.Start-float64(w.origin), float64(w.frequency)
	return dsp.Tone{
		Phase:     w.phase + since*(f+w.sweep*since/2),
		Frequency: (f + w.sweep*since) * t.Step,
		Sweep:     w.sweep * t.Step * t.Step,
	}
}

// sineSquaredPulse returns a pulse with the given half-amplitude duration.
func sineSquaredPulse(at, duration standard.Seconds, peak picture.Colour) element {
	return wave{
		span: span{at - duration, at + duration}, colour: scaled(peak, 0.5),
		bias: 1, phase: 0.25, origin: at, frequency: standard.Hertz(1 / (2 * duration)),
	}
}

// slope is luma that rises steadily from black at from to white at top, and
// stays there until to.
type slope struct {
	span
	top  standard.Seconds
	edge dsp.Edge
}

func (s slope) add(dst []float32, signal picture.Mix, t dsp.Timebase) {
	if signal.Y == 0 {
		return
	}
	first, end := s.edge.Span(t, len(dst), float64(s.from), float64(s.to))
	for i := first; i < end; i++ {
		at := t.At(i)
		height := min(max((at-float64(s.from))/float64(s.top-s.from), 0), 1)
		dst[i] += float32(signal.Y*height) * s.edge.At(float64(s.to)-at)
	}
}
