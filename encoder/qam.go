package encoder

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// qamCoder is the colour of NTSC and PAL: U sin ωt ± V cos ωt.
//
// The NTSC of 1953 is Q sin(ωt + 33°) + I cos(ωt + 33°): the same vector on
// turned axes, which only matters because Q has a narrower filter.
type qamCoder struct {
	axes     [2]picture.Mix // for the sine and the cosine, on a line where V is positive
	channels [2]channel
	turn     standard.Degrees // of the axes
	gain     float64          // volts from black to white
	burst    picture.Colour   // in volts

	burstEdge  dsp.Edge
	delay      float64
	distortion *distortion

	mixer    dsp.Mixer
	baseband [2][]float32
}

const iqTurn standard.Degrees = 33

func designQAM(std standard.Standard, opts Options) (func() coder, error) {
	q, grid, faults := std.QAM, std.Raster.Grid, opts.Faults
	mask := belowFolding(q.Filter, q.Subcarrier.Frequency.Hertz(), opts.Rate.Hertz())
	if f := faults.ChromaBandwidth; f != 0 {
		mask = standard.Mask{Pass: f, PassLoss: 3.135, Stop: 2.5 * f, StopLoss: 18} // Gain's margin makes that 3.01 dB
	}
	wide, err := chromaChannel(grid, mask)
	if err != nil {
		return nil, err
	}
	if faults.ChromaBandwidth != 0 {
		wide.traces = wide.pixels
	}
	wide = wide.withGain(float64(std.Levels.White-std.Levels.Black) * (1 + q.ChromaBoost))
	c := qamCoder{
		channels: [2]channel{wide, wide}, gain: wide.gain,
		burstEdge: edge(q.BurstRise, opts.Rate), delay: float64(faults.ChromaDelay),
		distortion: newDistortion(std, faults),
	}
	if opts.NarrowQ {
		narrow, err := chromaChannel(grid, q.NarrowQ)
		if err != nil {
			return nil, err
		}
		narrow.traces = narrow.pixels
		c.channels[0], c.turn = narrow, iqTurn
	}
	sin, cos := math.Sincos(c.turn.Radians())
	c.axes = [2]picture.Mix{{U: cos, V: sin}, {U: -sin, V: cos}}
	sin, cos = math.Sincos(q.BurstPhase.Radians())
	peak := float64(q.BurstAmplitude/2) * (1 + faults.ChromaGain) * (1 + faults.BurstGain)
	c.burst = picture.Colour{U: peak * cos, V: peak * sin}
	return func() coder { own := c; return &own }, nil
}

func (c *qamCoder) addPicture(dst, luma []float32, t dsp.Timebase, p *circuit.Plan, s *scanner) {
	signals := c.buffers(len(dst))
	s.scanPair(signals, delayed(t, c.delay), &c.channels, c.mixes(p, c.gain))
	c.distortion.apply(signals, luma)
	c.modulate(dst, signals, t, p)
}

// addGated adds the burst.
func (c *qamCoder) addGated(dst []float32, t dsp.Timebase, p *circuit.Plan, _ *scanner) {
	if !p.Burst.Opens() {
		return
	}
	from, to := float64(p.Burst.From), float64(p.Burst.To)
	first, end := c.burstEdge.Span(t, len(dst), from, to)
	signals, mixes := c.buffers(end-first), c.mixes(p, 1)
	dsp.Fill(signals[0], 1)
	c.burstEdge.Gate(signals[0], t.From(first), from, to)
	dsp.Scale(signals[1], signals[0], float32(mixes[1].Of(c.burst)), 0)
	dsp.Scale(signals[0], signals[0], float32(mixes[0].Of(c.burst)), 0)
	c.modulate(dst[first:end], signals, t.From(first), p)
}

func (c *qamCoder) buffers(n int) [2][]float32 {
	return [2][]float32{sized(&c.baseband[0], n), sized(&c.baseband[1], n)}
}

// mixes returns the axes after the V switch.
func (c *qamCoder) mixes(p *circuit.Plan, gain float64) (mixes [2]picture.Mix) {
	for i, axis := range c.axes {
		mixes[i] = picture.Mix{U: gain * axis.U, V: gain * axis.V * float64(p.VSwitch)}
	}
	return mixes
}

func (c *qamCoder) modulate(dst []float32, signals [2][]float32, t dsp.Timebase, p *circuit.Plan) {
	carrier := p.Carrier.Tone(t)
	carrier.Phase += float64(c.turn) / 360
	c.mixer.Modulate(dst, signals[0], signals[1], carrier)
}
