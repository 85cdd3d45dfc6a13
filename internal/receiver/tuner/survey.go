package tuner

import (
	"math"
	"math/bits"

	"github.com/cvbsgen/cvbsgen/standard"
)

const kHz = standard.Kilohertz

// Survey is what the spectrum of a stretch of I/Q shows of a channel.
type Survey struct {
	// Carrier is the offset of the vision carrier from the centre.
	Carrier standard.Hertz
	// Swapped is true if the spectrum is upside down, as when I and Q have been
	// exchanged. The rest of the survey has it the right way up.
	Swapped  bool
	spectrum *Spectrum
}

// NewSurvey finds the vision carrier in interleaved I and Q, near a hint if there
// is one, and which way up they are. It returns nil if there is no carrier.
func NewSurvey(iq []float32, rate standard.Hertz, hint *standard.Hertz) *Survey {
	return Options{Offset: hint}.Survey(iq, rate)
}

// Survey is [NewSurvey] with what the options say of the offset and of swapping.
func (o Options) Survey(iq []float32, rate standard.Hertz) *Survey {
	size := 1 << bits.Len(uint(rate/kHz)) // which resolves the harmonics of the line rate
	if len(iq) < 2*size {
		return nil
	}
	spectrum := NewSpectrum(iq, rate, size)
	found := o.orient(spectrum.findChannel(o.Offset))
	if o.Offset == nil {
		return found
	}
	// In swapped I/Q, the offset may be the one that it was sent with. Lines of the picture then lie at the hint.
	const clearly = 10
	twin := o.orient(spectrum.findChannel(new(-*o.Offset)))
	if twin != nil && twin.Swapped && (found == nil || twin.power() > clearly*found.power()) {
		return twin
	}
	return found
}

// orient turns a survey, if there is one, the right way up.
func (o Options) orient(s *Survey) *Survey {
	if s != nil && (o.Swapped == nil && s.side() == below || o.Swapped != nil && *o.Swapped) {
		s.swap()
	}
	return s
}

// power returns the power of the vision carrier.
func (s *Survey) power() float64 { return s.spectrum.line(s.Carrier) }

func (s *Spectrum) findChannel(hint *standard.Hertz) *Survey {
	const (
		slot     = 50 * kHz
		mistuned = 250 * kHz // 300 ppm at the top of the UHF band
	)
	middle, reach := standard.Hertz(0), s.Rate/2
	if hint != nil {
		middle, reach = *hint, mistuned
	}
	// The sound carrier or a receiver's own spike at 0 Hz may be stronger.
	var found *Survey
	for f := middle - reach; f <= middle+reach; f += slot {
		c := s.strongest(f, slot)
		if (found == nil || s.line(c) > s.line(found.Carrier)) && c == s.strongest(c, slot) && s.scanned(c) {
			found = &Survey{Carrier: c, spectrum: s}
		}
	}
	if c := s.strongest(middle, reach); found == nil && hint != nil && s.standsOut(c) {
		return &Survey{Carrier: c, spectrum: s}
	}
	return found
}

func (s *Spectrum) standsOut(f standard.Hertz) bool {
	return s.line(f) > 1000*s.floor(f, 100*kHz) && s.line(f) > 0
}

// scanned reports whether a carrier is modulated at the line rate of 525 or 625 lines.
func (s *Spectrum) scanned(carrier standard.Hertz) bool {
	const (
		lineRate  = 15.68 * kHz
		harmonics = 4
	)
	for _, side := range []standard.Hertz{-lineRate, lineRate} {
		var on, between float64
		for n := standard.Hertz(1); n <= harmonics; n++ {
			on, between = on+s.line(carrier+n*side), between+s.line(carrier+(n+0.5)*side)
		}
		if !(on > 4*between && on > s.line(carrier)/4000) {
			return false
		}
	}
	return s.standsOut(carrier)
}

// hasSound reports whether there is a carrier so far above the vision carrier.
func (s *Survey) hasSound(spacing standard.Hertz) bool {
	const (
		reach   = 75 * kHz
		weakest = 1e-3 // of the mean vision carrier, in power
	)
	f := s.Carrier + spacing
	power := s.spectrum.band(f, reach)
	return s.spectrum.Holds(f) && power > weakest*s.power() && power > 3*s.spectrum.band(f-3*reach, reach)
}

// nicamEdge is the foot of NICAM at 5.85 MHz (BT.470-6 Table 3, notes 6 to 8).
const nicamEdge = 5595 * kHz

// hasNICAM recognises NICAM by its spectrum, which unlike video's is continuous.
func (s *Survey) hasNICAM() bool {
	const middle, beside, reach = 5850 * kHz, 5400 * kHz, 100 * kHz
	level := s.spectrum.floor(s.Carrier+middle, reach)
	return level > 5*s.spectrum.floor(s.Carrier+beside, reach) && level > 1e-7*s.spectrum.line(s.Carrier)
}

// LowerSideband compares the strongest line of the upper sideband between two
// frequencies with its twin in the lower. The loss is NaN if there is no such line, or
// if either lies outside the band. If the twin is lost in noise, it is a lower bound.
func (s *Survey) LowerSideband(from, to standard.Hertz) (loss standard.Decibels, bound bool) {
	const nearby = 50 * kHz
	p := s.spectrum
	upper := p.strongest(s.Carrier+(from+to)/2, (to-from)/2)
	lower := 2*s.Carrier - upper
	if !p.Holds(upper) || !p.Holds(lower) || p.line(upper) < faintest*p.line(s.Carrier) {
		return standard.Decibels(math.NaN()), false
	}
	return standard.Decibels(10 * math.Log10(p.line(upper)/p.line(lower))), p.line(lower) < 20*p.floor(lower, nearby)
}
