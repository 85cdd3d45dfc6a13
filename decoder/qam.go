package decoder

import (
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/separation/comb"
	"github.com/cvbsgen/cvbsgen/standard"
)

// qamDecoder decodes NTSC and PAL from one field.
//
// Every line is demodulated against its own carrier first. The delay line and
// the comb then work on baseband, where they need no delay that is exact to a
// degree of subcarrier. Luma is the composite signal less the chroma that was
// found, modulated again.
type qamDecoder struct {
	method      Method
	switchLines int // after which V has the same sign
	// Without a comb, all that is taken for chroma is lost to luma, so its band is narrow.
	narrow, wide, doubler *dsp.Resampler
	comb                  *comb.Comb // nil for the methods that separate by frequency alone
}

func newQAMDecoder(std standard.Standard, method Method) (d *qamDecoder, err error) {
	const megahertz = standard.Megahertz
	d = &qamDecoder{method: method, switchLines: len(std.QAM.VSwitch), doubler: dsp.NewInterpolator(4, 1)}
	if d.narrow, err = lowPass(std.Raster.Grid, 0.5*megahertz, 2*megahertz); err != nil {
		return nil, err
	}
	if method == Comb || method == Adaptive || method == ThreeD {
		d.comb = comb.New()
		d.wide, err = lowPass(std.Raster.Grid, comb.Pass, comb.Stop)
	}
	return d, err
}

func (d *qamDecoder) passes() []pass { return []pass{d.demodulate, d.separate, d.remove, d.matrix} }

// distance returns how far the comb reaches in a field, or 0 if none is used.
func (d *qamDecoder) distance(f *receiver.Field) int {
	if d.comb == nil {
		return 0
	}
	return comb.Distance(d.switchLines, f.Cycles)
}

func (d *qamDecoder) demodulate(w *worker, scans []scan, i int, f *receiver.Field) {
	s, filter := &scans[i], d.narrow
	if d.distance(f) > 0 {
		filter = d.wide
		comb.SetCoarse(s.coarse, s.composite)
	}
	w.demodulate(s.baseband, s.composite, s.Carrier.Tone(s.time), filter)
}

func (d *qamDecoder) separate(w *worker, scans []scan, i int, f *receiver.Field) {
	s, distance := &scans[i], d.distance(f)
	if distance == 0 {
		copy(s.separated[0], s.baseband[0])
		copy(s.separated[1], s.baseband[1])
		return
	}
	line := func(away int) comb.Line {
		s := neighbour(scans, i, away)
		return comb.Line{Coarse: s.coarse, Baseband: s.baseband, Phase: s.Carrier.Phase, VSwitch: s.VSwitch}
	}
	own := line(0)
	d.comb.Separate(s.separated, &own, &comb.Neighbours{
		Turned: [2]comb.Line{line(-distance), line(+distance)}, Adjacent: [2]comb.Line{line(-1), line(+1)},
	}, &w.comb)
}

// remove leaves luma in the scan's composite.
func (d *qamDecoder) remove(w *worker, scans []scan, i int, _ *receiver.Field) {
	const inverted = 0.5
	d.modulate(w, scans[i].composite, &scans[i], inverted)
}

// modulate adds a scan's separated chroma to dst, on its carrier turned by so many cycles.
func (d *qamDecoder) modulate(w *worker, dst []float32, s *scan, turn float64) {
	d.doubler.ResamplePair(w.wide, s.separated, dsp.Timebase{Step: 0.5})
	carrier := s.Carrier.Tone(s.time)
	carrier.Phase += turn
	w.mixer.Modulate(dst, w.wide[0], w.wide[1], carrier)
}

func (d *qamDecoder) matrix(_ *worker, scans []scan, i int, _ *receiver.Field) {
	switch {
	case d.method == DelayLine:
		matrix(scans, i, 0.5, 0)
	case d.comb != nil && d.switchLines > 1:
		matrix(scans, i, 0.25, 0.25)
	default:
		matrix(scans, i, 0, 0)
	}
}

// matrix undoes the V switch, and mixes in shares of the lines above and below. In PAL
// their phase error is then the opposite of this line's, and cancels it.
func matrix(scans []scan, i int, above, below float32) {
	s := &scans[i]
	clear(s.colour[0])
	clear(s.colour[1])
	for k, share := range [...]float32{1 - above - below, above, below} {
		if share > 0 {
			from := neighbour(scans, i, [...]int{0, -1, +1}[k])
			dsp.AddScaled(s.colour[0], from.separated[0], share)
			dsp.AddScaled(s.colour[1], from.separated[1], share*float32(from.VSwitch))
		}
	}
}
