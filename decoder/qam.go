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
	method          Method
	filter, doubler *dsp.Resampler
	comb            *comb // nil for the methods that separate by frequency alone
}

func qamPasses(std standard.Standard, method Method) ([]pass, error) {
	d := &qamDecoder{method: method, doubler: dsp.NewInterpolator(4, 1)}
	// Without a comb, all that is taken for chroma is lost to luma.
	passBand, stopBand := 0.5*standard.Megahertz, 2*standard.Megahertz
	var err error
	if method == Comb || method == Adaptive {
		passBand, stopBand = 1.2*standard.Megahertz, 2.8*standard.Megahertz
		d.comb = newComb(std)
	}
	d.filter, err = lowPass(std.Raster.Grid, passBand, stopBand)
	return []pass{d.demodulate, d.separate, d.remove, d.matrix}, err
}

func (d *qamDecoder) demodulate(w *worker, scans []scan, i int, _ *receiver.Field) {
	s := &scans[i]
	w.demodulate(s.baseband, s.composite, s.Carrier.Tone(s.time), d.filter)
}

func (d *qamDecoder) separate(w *worker, scans []scan, i int, _ *receiver.Field) {
	s := &scans[i]
	if d.comb != nil {
		d.comb.separate(w, scans, i)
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
func (d *qamDecoder) matrix(_ *worker, scans []scan, i int, f *receiver.Field) {
	// Colour follows the burst, as in a receiver, so that the roll-off of a
	// capture costs no saturation. A burst far from nominal is not believed.
	gain := float32(1 / min(max(f.Colour, 0.25), 2))
	s := &scans[i]
	add := func(from *scan, share float32) {
		dsp.AddScaled(s.colour[0], from.separated[0], share*gain)
		dsp.AddScaled(s.colour[1], from.separated[1], share*gain*float32(from.VSwitch))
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
