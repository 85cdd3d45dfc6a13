package rf

import (
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Band is a range of frequencies within the I/Q.
type Band struct{ Low, High standard.Hertz }

// Width returns the width of the band.
func (b Band) Width() standard.Hertz { return b.High - b.Low }

// Within reports whether the band passes a filter of some whole width, centred on 0 Hz.
func (b Band) Within(filter standard.Hertz) bool { return -filter/2 <= b.Low && b.High <= filter/2 }

// Occupied returns the band that the channel fills, from the vestige to the sound
// carrier's upper sideband, or without sound to the end of the main sideband.
func (t Tuning) Occupied(withSound bool) Band {
	s := t.System
	if withSound {
		return Band{t.Offset - s.Vestige, t.Offset + s.Sound.Spacing + soundSidebands}
	}
	return Band{t.Offset - s.Vestige, t.Offset + s.Main}
}

// OffsetWithin returns a round offset that puts the channel near the middle of a filter, and
// wholly within it. It reports false if the channel is too wide.
func (s *System) OffsetWithin(filter standard.Hertz, withSound bool) (standard.Hertz, bool) {
	band := Tuning{System: s}.Occupied(withSound)
	centred := -(band.Low + band.High) / 2
	for _, step := range []standard.Hertz{500 * kHz, 100 * kHz, 10 * kHz, 100} {
		offset := step * standard.Hertz(math.Round(float64(centred/step)))
		if (Tuning{s, offset}).Occupied(withSound).Within(filter) {
			return offset, true
		}
	}
	return 0, false
}
