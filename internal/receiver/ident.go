package receiver

import (
	"math"
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// lineIdent tells SECAM's lines apart by the rest frequency on the back porch.
type lineIdent struct{ standard.Standard }

// RestGate returns the part of the back porch where SECAM's carrier is steady.
func RestGate(std standard.Standard) (from, to standard.Seconds) {
	const settling = 0.8 * standard.Microsecond
	return std.FM.CarrierStart + settling, std.Raster.PictureStart - settling
}

// RestContrast returns the power at the first signal's rest frequency less the
// power at the second's, and the power of the whole back porch.
func RestContrast(std standard.Standard, l *Line) (contrast, power float64) {
	from, to := RestGate(std)
	for i, signal := range std.FM.Signals {
		fit := l.Fit(from, to, signal.Rest.Frequency.Hertz())
		size := cmplx.Abs(fit.Phasor)
		contrast, power = contrast+size*size*float64(1-2*i), 2*fit.Power
	}
	// Over so short a time, each frequency leaks into the fit of the other.
	spacing := std.FM.Signals[0].Rest.Frequency.Hertz() - std.FM.Signals[1].Rest.Frequency.Hertz()
	leak := dsp.Sinc(float64(spacing) * float64(to-from))
	return contrast / (1 - leak*leak), power
}

// survey returns the signal of the field's first line, the carrier's amplitude
// as a fraction of nominal, and its share of the power.
func (s lineIdent) survey(f *Field) (first int, amplitude, share float64) {
	const blankLines = 30 // a signal that is shorter may have no picture
	var vote, power, lines float64
	for i := range f.Lines {
		l := &f.Lines[i]
		_, _, _, picture := s.Raster.PictureOn(l.Number)
		if (picture || len(f.Lines) < blankLines && s.FM.IdentLines.Has(l.Number)) && l.Seen() {
			contrast, p := RestContrast(s.Standard, l)
			vote, power, lines = vote+contrast*float64(1-i%2*2), power+p, lines+1
		}
	}
	if vote < 0 {
		first = 1
	}
	const leastShare = 0.1
	amplitude = math.Sqrt(math.Abs(vote)/lines) / float64(s.FM.Amplitude/2)
	if share = math.Abs(vote) / power; !(amplitude > 2*killerLevel && share > leastShare) {
		return first, 0, 0
	}
	return first, amplitude, share
}

func (s lineIdent) evidence(f *Field) float64 {
	_, _, share := s.survey(f)
	return share
}

func (s lineIdent) lock(f *Field) {
	var first int
	first, f.Colour, _ = s.survey(f)
	for i := range f.Lines {
		f.Lines[i].Signal = (first + i) % 2
	}
}
