// Package rf puts composite video and sound on their carriers, as complex I/Q.
package rf

import (
	"fmt"
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// System is one of the broadcast systems of ITU-R BT.470-6, Annex 1, Table 3.
// Frequencies count from the vision carrier, and amplitudes are fractions of its peak.
type System struct {
	Name string
	// Usual names the standard that it carries unless told otherwise.
	Usual string
	// Vestige and Main are the widths of the lower and the upper sideband.
	Vestige, Main standard.Hertz
	// Sync and White are the carrier's amplitude at those levels.
	Sync, White float64
	Sound       Sound

	plan []band
}

// Sound describes the sound carrier.
type Sound struct {
	Spacing standard.Hertz
	// PowerRatio is the peak vision carrier's power over the unmodulated sound carrier's.
	PowerRatio float64
	// Deviation is zero in amplitude modulation.
	Deviation standard.Hertz
	Emphasis  standard.Seconds
}

const (
	kHz       = standard.Kilohertz
	megahertz = standard.Megahertz
	us        = standard.Microsecond
)

// Systems lists the systems. Where the table gives a range, white is at 12.5 %,
// which Report 624 also allows, and sound is as weak as is customary.
var Systems = []*System{
	{"b", "pal", 0.75 * megahertz, 5 * megahertz, 1, 0.125, Sound{5500 * kHz, 20, 50 * kHz, 50 * us}, westernPlan},
	{"g", "pal", 0.75 * megahertz, 5 * megahertz, 1, 0.125, Sound{5500 * kHz, 20, 50 * kHz, 50 * us}, westernPlan},
	{"i", "pal", 1.25 * megahertz, 5.5 * megahertz, 1, 0.2, Sound{5999.6 * kHz, 20, 50 * kHz, 50 * us}, irishPlan},
	{"d", "pal", 0.75 * megahertz, 6 * megahertz, 1, 0.125, Sound{6500 * kHz, 10, 50 * kHz, 50 * us}, easternPlan},
	{"k", "pal", 0.75 * megahertz, 6 * megahertz, 1, 0.125, Sound{6500 * kHz, 10, 50 * kHz, 50 * us}, easternPlan},
	{"l", "secam", 1.25 * megahertz, 6 * megahertz, 0.02, 1, Sound{6500 * kHz, 20, 0, 0}, frenchPlan},
	{"m", "ntsc", 0.75 * megahertz, 4.2 * megahertz, 1, 0.125, Sound{4500 * kHz, 10, 25 * kHz, 75 * us}, americanPlan},
	{"n", "pal-n", 0.75 * megahertz, 4.2 * megahertz, 1, 0.125, Sound{4500 * kHz, 10, 25 * kHz, 75 * us}, americanPlan},
}

func (s *System) String() string { return s.Name }

// Amplitude returns the amplitude of the unmodulated sound carrier.
func (s Sound) Amplitude() float64 { return math.Sqrt(1 / s.PowerRatio) }

// Envelope returns the carrier's amplitude at blanking, and its change for a volt of video.
func (s *System) Envelope(l standard.Levels) (blanking, perVolt float64) {
	perVolt = (s.White - s.Sync) / float64(l.White-l.Sync)
	return s.Sync - perVolt*float64(l.Sync), perVolt
}

// Peak returns the largest amplitude of a legal picture with its sound.
func (s *System) Peak(std standard.Standard) float64 {
	// The sideband filter rings, and gives every edge a part in quadrature.
	const overshoot = 1.1
	blanking, perVolt := s.Envelope(std.Levels)
	vision, sound := max(s.Sync, blanking+perVolt*float64(std.Peak())), s.Sound.Amplitude()
	if s.Sound.Deviation == 0 {
		sound *= 2
	}
	return overshoot*vision + sound
}

// Carries reports a standard whose colour lies outside the main sideband.
func (s *System) Carries(std standard.Standard) error {
	for _, c := range std.Subcarriers() {
		if c.Frequency.Hertz() > s.Main {
			return fmt.Errorf("system %s ends at %v, below the subcarrier of %s; choose %s, or another system",
				s.Name, s.Main, std.Name, s.Usual)
		}
	}
	return nil
}
