package encoder

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/plan"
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

	blanking, burstEdge dsp.Edge

	mixer    dsp.Mixer
	baseband [2][]float32
}

const iqTurn standard.Degrees = 33

func designQAM(std standard.Standard, opts Options) (func() coder, error) {
	q, grid := std.QAM, std.Raster.Grid
	wide, err := chromaChannel(grid, belowFolding(q.Filter, q.Subcarrier.Frequency.Hertz(), opts.Rate.Hertz()))
	if err != nil {
		return nil, err
	}
	c := qamCoder{
		channels: [2]channel{wide, wide}, gain: float64(std.Levels.White - std.Levels.Black),
		blanking: edge(std.Raster.BlankingRise, opts.Rate), burstEdge: edge(q.BurstRise, opts.Rate),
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
	c.burst = picture.Colour{U: float64(q.BurstAmplitude/2) * cos, V: float64(q.BurstAmplitude/2) * sin}
	return func() coder { own := c; return &own }, nil
}

func (c *qamCoder) code(dst []float32, t dsp.Timebase, p *plan.Plan, s *scanner) {
	if !p.Burst.Opens() && !p.Picture.Opens() {
		return
	}
	var signals [2][]float32
	for i, axis := range c.axes {
		axis.V *= float64(p.VSwitch)
		signals[i] = zeros(&c.baseband[i], len(dst))
		if p.Picture.Opens() {
			s.scan(signals[i], t, c.channels[i], picture.Mix{U: c.gain * axis.U, V: c.gain * axis.V}, c.blanking, p.Picture)
		}
		if p.Burst.Opens() {
			c.burstEdge.Add(signals[i], t, float64(p.Burst.From), float64(p.Burst.To), float32(axis.Of(c.burst)))
		}
	}
	carrier := p.Carrier.Tone(t)
	carrier.Phase += float64(c.turn) / 360
	c.mixer.Modulate(dst, signals[0], signals[1], carrier)
}
