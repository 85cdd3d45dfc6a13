package encoder

import (
	"math"

	"golang.org/x/sys/cpu"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// channel is the path of one signal from the picture to the samples.
type channel struct {
	// spacing is the pixels to a sample of its planes: 1 for luma, 2 for chroma.
	spacing int
	// pixels has a gain built in, so that the usual signals need no pass to scale them.
	pixels *dsp.Resampler
	gain   float64
	// traces filters a waveform that has been traced at traceClock. Where it is
	// nil a waveform needs no filter, and is traced at the samples themselves.
	traces     *dsp.Resampler
	traceClock standard.Hertz
}

// withGain returns the channel with a gain built into its filter for pixels.
func (c channel) withGain(gain float64) channel {
	c.pixels, c.gain = c.pixels.Scaled(gain/c.gain), gain
	return c
}

// scanner reads one row of a picture as functions of time.
type scanner struct {
	_        cpu.CacheLinePad // it is written on every line, beside another goroutine's
	pixels   dsp.Timebase
	waveform picture.Waveform // nil for a picture of pixels
	y        int
	row      picture.Row
	planes   [3][]float32 // the planes of row, with their padding
	scratch  [2][]float32
}

// padding keeps a filter off its slow path at the ends of a row.
const padding = 16

func newScanner(g standard.Grid) *scanner {
	s := &scanner{pixels: dsp.Timebase{Start: float64(g.Time(0)), Step: float64(g.Clock.Period())}}
	plane := func(i, n int) []float32 {
		s.planes[i] = make([]float32, n+2*padding)
		return s.planes[i][padding:][:n]
	}
	s.row = picture.Row{Y: plane(0, g.Width), U: plane(1, g.Width/2), V: plane(2, g.Width/2)}
	return s
}

func (s *scanner) load(p picture.Picture, y int) {
	s.y = y
	s.waveform, _ = p.(picture.Waveform)
	if s.waveform != nil {
		return
	}
	p.Row(&s.row, y)
	for _, plane := range s.planes {
		dsp.Pad(plane, padding)
	}
}

// scan sets dst to a signal of the row, through a channel, plus a level.
func (s *scanner) scan(dst []float32, t dsp.Timebase, c *channel, signal picture.Mix, level float32) {
	switch {
	case s.waveform == nil:
		c.pixels.Resample(dst, s.mixed(0, c, signal, level), s.amongPixels(t, c))
		return
	case c.traces == nil:
		s.waveform.Trace(dst, signal, s.y, standard.Seconds(t.Start), standard.Seconds(t.Step))
	default:
		s.traceAndFilter(dst, t, c, signal)
	}
	if level != 0 {
		dsp.Scale(dst, dst, 1, level)
	}
}

// scanPair is scan for two signals, which it reads together if they are pixels
// that go through one filter.
func (s *scanner) scanPair(dst [2][]float32, t dsp.Timebase, c *[2]channel, signals [2]picture.Mix) {
	if s.waveform != nil || c[0].pixels != c[1].pixels {
		s.scan(dst[0], t, &c[0], signals[0], 0)
		s.scan(dst[1], t, &c[1], signals[1], 0)
		return
	}
	planes := [2][]float32{s.mixed(0, &c[0], signals[0], 0), s.mixed(1, &c[1], signals[1], 0)}
	c[0].pixels.ResamplePair(dst, planes, s.amongPixels(t, &c[0]))
}

// mixed returns a signal of the row, padded: one of its planes, or a mixture in
// one of the two scratch buffers.
func (s *scanner) mixed(buffer int, c *channel, signal picture.Mix, level float32) []float32 {
	plane, weight, more := s.planes[0], signal.Y, 0.0
	if c.spacing > 1 {
		plane, weight, more = s.planes[1], signal.U, signal.V
		if weight == 0 {
			plane, weight, more = s.planes[2], signal.V, 0
		}
	}
	if weight == c.gain && more == 0 && level == 0 {
		return plane
	}
	x := sized(&s.scratch[buffer], len(plane))
	dsp.Scale(x, plane, float32(weight/c.gain), level/float32(c.gain))
	if more != 0 {
		dsp.AddScaled(x, s.planes[2], float32(more/c.gain))
	}
	return x
}

// amongPixels returns times after 0H as positions in the result of mixed.
func (s *scanner) amongPixels(t dsp.Timebase, c *channel) dsp.Timebase {
	step, shift := s.pixels.Step*float64(c.spacing), s.row.ChromaShift*float64(c.spacing-1)
	return t.Within(dsp.Timebase{Start: s.pixels.Start + shift*s.pixels.Step - padding*step, Step: step})
}

// traceAndFilter traces at instants that are tied to 0H, not to the samples, so
// that every line is given the same values.
func (s *scanner) traceAndFilter(dst []float32, t dsp.Timebase, c *channel, signal picture.Mix) {
	clock, margin := float64(c.traceClock), float64(c.traces.Reach()+1)
	first, end := math.Floor(t.Start*clock)-margin, math.Ceil(t.At(len(dst))*clock)+margin
	traced := zeros(&s.scratch[0], int(end-first))
	s.waveform.Trace(traced, signal, s.y, standard.Seconds(first/clock), standard.Seconds(1/clock))
	c.traces.Resample(dst, traced, dsp.Timebase{Start: t.Start*clock - first, Step: t.Step * clock})
}
