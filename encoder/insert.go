package encoder

import (
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/internal/vbi/vits"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Insert adds something of its own, such as data, to lines of the signal.
type Insert interface {
	// Blanks reports whether it needs a line that would otherwise show picture.
	Blanks(line int) bool
	// Field is called before any line of a field is drawn, and after all of the one
	// before. It counts as [picture.Source] does, and may skip ahead likewise.
	Field(n int64) error
	// Draw adds volts to the luma of a line, whose samples lie at the times t after
	// 0H. It is called for every line, from several goroutines at once.
	Draw(dst []float32, t dsp.Timebase, line *tvsync.Line)
}

// testLines draws the insertion test signals. They go in after the picture's
// filters, as at a transmitter, but share its faults.
type testLines struct {
	lines map[int]vits.Line
	// A standard whose loop makes no such carrier gets its usual one, running free.
	free       *oscillator.Carrier
	perLine    samples.Ratio
	delay      float64
	distortion *distortion

	mixer    dsp.Mixer
	luma     []float32
	baseband [2][]float32
}

func designTestLines(std standard.Standard, opts Options) (l testLines) {
	if !opts.VITS {
		return l
	}
	set, _ := vits.For(std)
	l = testLines{
		lines: set.Lines, delay: float64(opts.Faults.ChromaDelay), distortion: newDistortion(std, opts.Faults),
	}
	if std.QAM == nil {
		l.free = &oscillator.Carrier{Frequency: std.Fsc.Hertz()}
		l.perLine = samples.NewRatio(std.Fsc.Rat(), std.Raster.LineRate.Rat())
	}
	return l
}

func (l *testLines) add(dst []float32, t dsp.Timebase, p *circuit.Plan, luma, chroma bool) {
	line := l.lines[p.Number]
	if line == nil {
		return
	}
	levels := zeros(&l.luma, len(dst))
	line.AddLuma(levels, t)
	if luma {
		dsp.AddScaled(dst, levels, 1)
	}
	if !chroma {
		return
	}
	signals := [2][]float32{zeros(&l.baseband[0], len(dst)), zeros(&l.baseband[1], len(dst))}
	line.AddChroma(signals[0], signals[1], delayed(t, l.delay))
	l.distortion.apply(signals, levels)
	carrier := p.Carrier
	if l.free != nil {
		carrier = *l.free
		_, carrier.Phase = l.perLine.Times(p.Index)
	}
	l.mixer.Modulate(dst, signals[0], signals[1], carrier.Tone(t))
}
