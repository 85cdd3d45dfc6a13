package pattern

import (
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// burstAxis is the phase of the subcarrier on the measuring patterns. PAL's V
// switch leaves it alone, so it is the same on every line.
const burstAxis standard.Degrees = 180

// packetEdge is the envelope of a packet of sine wave (J.63 Annex II, Table III),
// where the raster is fast enough for that.
func (b bench) packetEdge() dsp.Edge {
	return dsp.SineSquaredEdge(float64(max(300*standard.Nanosecond, b.Raster.T)))
}

func (b bench) ramp() picture.Source {
	return b.chart(slope{b.between(j63(12), 1), b.across(j63(60)), b.luma})
}

// staircase has six treads of equal width. Its subcarrier is as in J.63's
// D2: 280 mV peak to peak on 625 lines, 40 IRE on 525.
func (b bench) staircase(modulated bool) picture.Source {
	const steps = 5
	var treads []picture.Colour
	for i := range steps + 1 {
		treads = append(treads, grey(float64(i)/steps))
	}
	c := b.chart(b.strip(0, 1, treads...)...)
	if modulated {
		envelope := dsp.SineSquaredEdge(float64(standard.Microsecond))
		subcarrier := chroma(b.percent(20), burstAxis)
		c.put(0, 1, block{span: b.between(j63(12), j63(61)), colour: subcarrier, chroma: envelope})
	}
	return c
}

// swing is the peak amplitude of the multiburst and the sweep about mid-grey.
const swing = 0.3

// multiburst is J.63's line 18.
func (b bench) multiburst() picture.Source {
	const packets, gap = 36, 0.4 // µs
	slot := packets / float64(len(b.Raster.Multiburst))
	c := b.chart(b.block(j63(12), j63(62), grey(0.5)))
	c.put(0, 1, b.strip(j63(12), j63(20), grey(+swing), grey(-swing))...)
	for i, f := range b.Raster.Multiburst {
		start := 24 + slot*float64(i)
		from := b.across(j63(start))
		cycles := math.Floor(float64(b.across(j63(start+slot-gap))-from) * float64(f))
		packet := span{from, from + standard.Seconds(cycles/float64(f))}
		c.put(0, 1, wave{span: packet, edge: b.packetEdge(), colour: grey(swing), origin: from, frequency: f})
	}
	return c
}

// highest is the top frequency of the sweep and the zone plate.
func (b bench) highest() standard.Hertz {
	return slices.Max(append([]standard.Hertz{b.Raster.Bandwidth / 2}, b.Raster.Multiburst...))
}

func (b bench) sweep() picture.Source {
	const markerTop = 0.9
	s := b.between(j63(12), j63(61))
	rate := float64(b.highest()) / float64(s.to-s.from)
	c := b.chart().put(0, markerTop, b.block(0, 1, grey(0.5)),
		wave{span: s, edge: b.packetEdge(), colour: grey(swing), origin: s.from, sweep: rate})
	step := standard.Megahertz
	if b.Raster.Narrowband() {
		step = 2 * standard.Kilohertz
	}
	for f := step; f <= b.highest(); f += step {
		c.put(markerTop, 1, b.pulse2T(s.from+standard.Seconds(float64(f)/rate)))
	}
	return c
}

func (b bench) pulse2T(at standard.Seconds) element {
	return sineSquaredPulse(at, 2*b.Raster.T, grey(1))
}

// pulseBar is the first half of J.63's line 17.
func (b bench) pulseBar() picture.Source {
	c := b.chart(b.block(j63(12), j63(22), grey(1)), b.pulse2T(b.across(j63(26))))
	if duration := b.Raster.ModulatedPulse; duration > 0 {
		modulated := chroma(0.5, burstAxis)
		modulated.Y = 0.5
		c.put(0, 1, sineSquaredPulse(b.across(j63(32)), duration, modulated))
	}
	return c
}
