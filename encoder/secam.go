package encoder

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// secamCoder is the colour of SECAM: low-pass, pre-emphasis, limiter,
// frequency modulator, bell filter.
//
// The chain runs on the pixel clock, which is tied to 0H, so that its limiter
// treats every line alike at any sample rate. The bell filter is also the
// resampler from that clock to the samples.
type secamCoder struct {
	*standard.FM
	raster     standard.Raster
	clock      float64
	fieldIdent bool
	peak       float32 // volts, where the bell is lowest
	delay      float64

	channel  channel
	emphasis dsp.Shelf
	bell     *dsp.Resampler
	blanking dsp.Edge

	signal, carrier []float32
}

func designSECAM(std standard.Standard, opts Options) (func() coder, error) {
	clock := std.Raster.Grid.Clock.Hertz()
	c := secamCoder{
		FM: std.FM, raster: std.Raster, clock: float64(clock), fieldIdent: !opts.NoFieldIdent,
		peak:     float32(float64(std.FM.Amplitude/2) * (1 + opts.Faults.ChromaGain)),
		delay:    float64(opts.Faults.ChromaDelay),
		emphasis: dsp.NewShelf(float64(std.FM.EmphasisZero/clock), float64(std.FM.EmphasisPole/clock)),
		blanking: edge(std.Raster.BlankingRise, opts.Rate),
	}
	var err error
	if c.channel, err = chromaChannel(std.Raster.Grid, c.Filter); err != nil {
		return nil, err
	}
	if c.bell, err = newBell(std.FM, clock, opts.Rate.Hertz()); err != nil {
		return nil, err
	}
	return func() coder { own := c; return &own }, nil
}

// newBell follows the bell in gain and phase up to 5.6 MHz, or as far as the
// sample rate lets it; nothing folds back below that.
func newBell(fm *standard.FM, clock, rate standard.Hertz) (*dsp.Resampler, error) {
	pass := min(0.415*clock, 0.44*rate)
	return dsp.NewResampler(dsp.Filter{
		Response: func(f float64) complex128 { return fm.Bell(standard.Hertz(f) * clock) },
		Pass:     float64(pass / clock), Stop: float64((rate - pass) / clock), Tolerance: tolerance,
	})
}

// addPicture adds nothing: the carrier has a gate of its own.
func (*secamCoder) addPicture(_, _ []float32, _ dsp.Timebase, _ *circuit.Plan, _ *scanner) {}

func (c *secamCoder) addGated(dst []float32, t dsp.Timebase, p *circuit.Plan, s *scanner) {
	gate := c.carrierGate(p)
	if !gate.Opens() {
		return
	}
	signal := &c.Signals[p.Index%int64(len(c.Signals))]
	// The frequency between two ticks of the clock is read at their midpoint.
	x := sized(&c.signal, int(math.Ceil(float64(p.Period)*c.clock))+c.bell.Reach())
	midpoints := dsp.Timebase{Start: 0.5 / c.clock, Step: 1 / c.clock}
	if p.Picture.Opens() {
		c.scan(x, midpoints, p, s, signal)
	} else {
		c.identify(x, midpoints, signal)
	}
	c.emphasis.Apply(x)
	c.modulate(x, p, signal)

	from, to := float64(gate.From), float64(gate.To)
	first, end := c.blanking.Span(t, len(dst), from, to)
	carrier, t := sized(&c.carrier, end-first), t.From(first)
	c.bell.Resample(carrier, x, dsp.Timebase{Start: t.Start * c.clock, Step: t.Step * c.clock})
	c.blanking.Gate(carrier, t, from, to)
	dsp.AddScaled(dst[first:], carrier, c.peak)
}

// scan blanks the signal before the picture. After it, the signal stays at its
// last level: a step there would only throw the fading carrier about.
func (c *secamCoder) scan(dst []float32, t dsp.Timebase, p *circuit.Plan, s *scanner, signal *standard.FMSignal) {
	from := float64(p.Picture.From)
	first, end := c.blanking.Span(t, len(dst), from, float64(p.Picture.To))
	mix := picture.Mix{U: signal.Blue / standard.WeightU, V: signal.Red / standard.WeightV}
	s.scan(dst[first:end], delayed(t.From(first), c.delay), &c.channel, mix, 0)
	dsp.Fill(dst[end:], dst[max(end-1, 0)])
	c.blanking.Gate(dst, t, from, math.Inf(1))
}

// carrierGate opens early on a line of picture, where the unmodulated carrier
// tells a receiver which signal follows. It is shut during field blanking, but
// for the lines of field identification.
func (c *secamCoder) carrierGate(p *circuit.Plan) tvsync.Gate {
	switch {
	case p.Picture.Opens() && p.Picture.From > p.Period/2:
		return p.Picture
	case p.Picture.Opens():
		return tvsync.Gate{From: c.CarrierStart, To: p.Picture.To}
	case c.fieldIdent && c.IdentLines.Has(p.Number):
		return tvsync.Gate{From: c.CarrierStart, To: p.Period - c.raster.FrontPorch}
	default:
		return tvsync.Gate{}
	}
}

// identify writes the trapezoid of field identification.
func (c *secamCoder) identify(dst []float32, t dsp.Timebase, signal *standard.FMSignal) {
	for i := range dst {
		ramp := (t.At(i) - float64(c.raster.PictureStart)) / float64(signal.IdentRise)
		dst[i] = float32(signal.IdentLevel * min(max(ramp, 0), 1))
	}
}

// modulate replaces the signal by the carrier, which starts at 0H in the phase
// of its rest-frequency loop, turned as the phase sequence says.
func (c *secamCoder) modulate(x []float32, p *circuit.Plan, signal *standard.FMSignal) {
	dsp.Scale(x, x, float32(float64(signal.Deviation)/c.clock), float32(float64(p.Carrier.Frequency)/c.clock))
	dsp.Limit(x, float32(float64(c.Lowest)/c.clock), float32(float64(c.Highest)/c.clock))
	turn := c.LinePhases[p.Index%int64(len(c.LinePhases))] + c.FramePhases[p.Frame%int64(len(c.FramePhases))]
	dsp.ModulateFrequency(x, x, p.Carrier.Phase+float64(turn)/360)
}
