package decoder

import (
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/separation/wiener"
	"github.com/cvbsgen/cvbsgen/standard"
)

// threeD decodes a field whose chroma the 3-D filter has found.
//
// In fast motion the filter is little better than the line comb, and on hard edges of colour it
// may be worse. But the two make different errors, so it then takes the comb's opinion too.
type threeD struct {
	*qamDecoder
	std standard.Standard
	// full passes all of the chroma that has two sidebands on the pixel grid.
	full     *dsp.Resampler
	lines    []threeDLine // one for each scan
	dissents []float64    // the mean square by which the comb differs, on some of them
}

type threeDLine struct {
	chroma []float32 // on its carrier
	// doubt is the mean product of the filter's chroma and its luma. It gives a share g of each
	// bin to one and 1 − g to the other, so this is the error that it expects, in volts².
	doubt float64
}

func newThreeD(std standard.Standard, qam *qamDecoder, scans []scan) (d *threeD, err error) {
	const slope = 0.5 * standard.Megahertz
	d = &threeD{qamDecoder: qam, std: std, dissents: make([]float64, len(scans))}
	for _, s := range scans {
		d.lines = append(d.lines, threeDLine{chroma: make([]float32, len(s.composite))})
	}
	clock := std.Raster.Grid.Clock.Hertz()
	edge := min(clock/2-std.QAM.Subcarrier.Frequency.Hertz(), clock/4)
	d.full, err = lowPass(std.Raster.Grid, edge-slope, edge+slope)
	return d, err
}

// decode leaves luma in each scan's composite, and sets its colour.
func (d *threeD) decode(team workers, scans []scan, f *receiver.Field, found *wiener.Field) {
	team.each(len(scans), func(w *worker, i int) {
		l, luma := &d.lines[i], w.line
		clear(l.chroma)
		found.Chroma(l.chroma[leftMargin-wiener.Margin:], scans[i].row/2)
		copy(luma, scans[i].composite)
		dsp.AddScaled(luma, l.chroma, -1)
		l.doubt = meanProduct(l.chroma, luma)
	})
	var doubt float64
	for i := range scans {
		doubt += d.lines[i].doubt / float64(len(scans))
	}
	if share := d.combShare(team, scans, f, doubt, found.AtEnd()); share > 0 {
		team.each(len(scans), func(w *worker, i int) {
			dsp.AddScaled(d.lines[i].chroma, d.dissent(w, scans, i, f), share)
		})
	}
	team.each(len(scans), func(w *worker, i int) {
		s, l := &scans[i], &d.lines[i]
		dsp.AddScaled(s.composite, l.chroma, -1)
		w.demodulate(s.separated, l.chroma, s.Carrier.Tone(s.time), d.full)
	})
	var share float32
	if d.switchLines > 1 {
		share = averaging(scans, doubt, d.std.Levels.White) / 4
	}
	team.each(len(scans), func(_ *worker, i int) { matrix(scans, i, share, share) })
}

// combShare returns the share of the comb's dissent to take, which it judges from a few lines.
// The filter has the advantage for as long as it expects less error than there is dissent.
func (d *threeD) combShare(team workers, scans []scan, f *receiver.Field, doubt float64, atEnd bool) float32 {
	const (
		slight            = 0.001 * 0.001 // volts²
		stride            = 7
		from, slope, most = 0.8, 0.25, 0.55
		endOfScene        = 1.4 // the filter does not know that it is worse there
	)
	if doubt < slight {
		return 0
	}
	team.each(len(scans), func(w *worker, i int) { d.demodulate(w, scans, i, f) })
	sampled := len(scans) / stride
	team.each(sampled, func(w *worker, i int) {
		dissent := d.dissent(w, scans, i*stride+stride/2, f)
		d.dissents[i] = meanProduct(dissent, dissent)
	})
	var dissent float64
	for _, power := range d.dissents[:sampled] {
		dissent += power / float64(sampled)
	}
	share := max(slope*(doubt/dissent-from), 0)
	if atEnd {
		share *= endOfScene
	}
	return float32(min(share, most))
}

// dissent returns the comb's chroma on a line less the filter's, in the worker's space.
func (d *threeD) dissent(w *worker, scans []scan, i int, f *receiver.Field) []float32 {
	d.separate(w, scans, i, f)
	dsp.Scale(w.line, d.lines[i].chroma, -1, 0)
	d.modulate(w, w.line, &scans[i], 0)
	return w.line
}

// meanProduct returns the mean product of two scans within the picture.
func meanProduct(a, b []float32) float64 {
	var even, odd float32
	a, b = a[leftMargin:len(a)-rightMargin], b[leftMargin:len(a)-rightMargin]
	for x := 1; x < len(a); x += 2 {
		even, odd = even+a[x-1]*b[x-1], odd+a[x]*b[x]
	}
	return float64(even+odd) / float64(len(a))
}
