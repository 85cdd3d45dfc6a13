package decoder

import (
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// qamDecoder decodes NTSC and PAL.
//
// Every line is demodulated against its own carrier first. The delay line and
// the comb then work on baseband, where they need no delay that is exact to a
// degree of subcarrier. Luma is the composite signal less the chroma that was
// found, modulated again.
type qamDecoder struct {
	method Method
	// Without a comb, all that is taken for chroma is lost to luma, so its band is narrow.
	narrow, wide, doubler *dsp.Resampler
	comb                  *comb // nil for the methods that separate by frequency alone
}

func qamPasses(std standard.Standard, method Method) (passes []pass, err error) {
	const megahertz = standard.Megahertz
	d := &qamDecoder{method: method, doubler: dsp.NewInterpolator(4, 1)}
	if d.narrow, err = lowPass(std.Raster.Grid, 0.5*megahertz, 2*megahertz); err != nil {
		return nil, err
	}
	if method == Comb || method == Adaptive {
		d.comb = newComb(std)
		d.wide, err = lowPass(std.Raster.Grid, 1.2*megahertz, 2.8*megahertz)
	}
	return []pass{d.demodulate, d.separate, d.remove, d.matrix}, err
}

func (d *qamDecoder) demodulate(w *worker, scans []scan, i int, f *receiver.Field) {
	s, filter := &scans[i], d.narrow
	if d.comb.distance(f) > 0 {
		filter = d.wide
	}
	w.demodulate(s.baseband, s.composite, s.Carrier.Tone(s.time), filter)
}

func (d *qamDecoder) separate(w *worker, scans []scan, i int, f *receiver.Field) {
	s := &scans[i]
	if distance := d.comb.distance(f); distance > 0 {
		d.comb.separate(w, scans, i, distance)
		return
	}
	copy(s.separated[0], s.baseband[0])
	copy(s.separated[1], s.baseband[1])
}

// remove leaves luma in the scan's composite.
func (d *qamDecoder) remove(w *worker, scans []scan, i int, _ *receiver.Field) {
	s := &scans[i]
	d.doubler.ResamplePair(w.wide, s.separated, dsp.Timebase{Step: 0.5})
	inverted := s.Carrier.Tone(s.time)
	inverted.Phase += 0.5
	w.mixer.Modulate(s.composite, w.wide[0], w.wide[1], inverted)
}

// matrix undoes the V switch, and for PAL averages with the adjacent lines.
// Their phase error is then the opposite of this line's, and cancels it.
func (d *qamDecoder) matrix(_ *worker, scans []scan, i int, _ *receiver.Field) {
	s := &scans[i]
	add := func(from *scan, share float32) {
		dsp.AddScaled(s.colour[0], from.separated[0], share)
		dsp.AddScaled(s.colour[1], from.separated[1], share*float32(from.VSwitch))
	}
	clear(s.colour[0])
	clear(s.colour[1])
	switch d.method {
	case DelayLine:
		add(s, 0.5)
		add(neighbour(scans, i, -1), 0.5)
	case Adaptive:
		add(s, 0.5)
		add(neighbour(scans, i, -1), 0.25)
		add(neighbour(scans, i, +1), 0.25)
	default:
		add(s, 1)
	}
}
