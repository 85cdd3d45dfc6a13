package encoder

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// channel is the path of one signal from the picture to the samples.
type channel struct {
	// spacing is the pixels to a sample of its planes: 1 for luma, 2 for chroma.
	spacing int
	pixels  *dsp.Resampler
	// traces filters a waveform that has been traced at traceClock. Where it is
	// nil a waveform needs no filter, and is traced at the samples themselves.
	traces     *dsp.Resampler
	traceClock standard.Hertz
}

// scanner reads one row of a picture as functions of time.
type scanner struct {
	grid     standard.Grid
	waveform picture.Waveform // nil for a picture of pixels
	y        int
	row      *picture.Row
	scratch  []float32
}

func newScanner(g standard.Grid) *scanner { return &scanner{grid: g, row: picture.NewRow(g.Width)} }

func (s *scanner) load(p picture.Picture, y int) {
	s.y = y
	if s.waveform, _ = p.(picture.Waveform); s.waveform == nil {
		p.Row(s.row, y)
	}
}

// scan writes a signal of the row, through a channel and a gate, over zeros.
func (s *scanner) scan(dst []float32, t dsp.Timebase, c channel, signal picture.Mix, edge dsp.Edge, gate tvsync.Gate) {
	first, end := edge.Span(t, len(dst), float64(gate.From), float64(gate.To))
	dst, t = dst[first:end], t.From(first)
	switch {
	case s.waveform == nil:
		s.resample(dst, t, c, signal)
	case c.traces == nil:
		s.waveform.Trace(dst, signal, s.y, standard.Seconds(t.Start), standard.Seconds(t.Step))
	default:
		s.traceAndFilter(dst, t, c, signal)
	}
	edge.Gate(dst, t, float64(gate.From), float64(gate.To))
}

func (s *scanner) resample(dst []float32, t dsp.Timebase, c channel, signal picture.Mix) {
	mixed := zeros(&s.scratch, s.grid.Width/c.spacing)
	if c.spacing == 1 {
		dsp.AddScaled(mixed, s.row.Y, float32(signal.Y))
	}
	if signal.U != 0 {
		dsp.AddScaled(mixed, s.row.U, float32(signal.U))
	}
	if signal.V != 0 {
		dsp.AddScaled(mixed, s.row.V, float32(signal.V))
	}
	spacing := float64(c.spacing)
	c.pixels.Resample(dst, mixed, dsp.Timebase{
		Start: s.grid.Pixel(standard.Seconds(t.Start)) / spacing,
		Step:  t.Step * float64(s.grid.Clock.Hertz()) / spacing,
	})
}

// traceAndFilter traces at instants that are tied to 0H, not to the samples, so
// that every line is given the same values.
func (s *scanner) traceAndFilter(dst []float32, t dsp.Timebase, c channel, signal picture.Mix) {
	clock, margin := float64(c.traceClock), float64(c.traces.Reach()+1)
	first, end := math.Floor(t.Start*clock)-margin, math.Ceil(t.At(len(dst))*clock)+margin
	traced := zeros(&s.scratch, int(end-first))
	s.waveform.Trace(traced, signal, s.y, standard.Seconds(first/clock), standard.Seconds(1/clock))
	c.traces.Resample(dst, traced, dsp.Timebase{Start: t.Start*clock - first, Step: t.Step * clock})
}
