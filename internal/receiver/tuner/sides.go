package tuner

import (
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/standard"
)

// side is the side of its vision carrier on which a channel lies. A frequency
// from the carrier is multiplied by it.
type side standard.Hertz

const (
	below  side = -1
	either side = 0
	above  side = 1
)

func (d side) of(f standard.Hertz) standard.Hertz { return standard.Hertz(d) * f }

// swap changes the survey to describe the same signal with I and Q exchanged.
func (s *Survey) swap() {
	mirrored := &Spectrum{slices.Clone(s.spectrum.Power), s.spectrum.Rate}
	slices.Reverse(mirrored.Power[1:]) // the first bin is its own twin
	s.Carrier, s.Swapped, s.spectrum = -s.Carrier, !s.Swapped, mirrored
}

// side goes by the sound carrier, failing that by the sidebands, and where those
// are alike by which of them the band holds.
func (s *Survey) side() side {
	for _, evidence := range []func() side{s.soundSide, s.sidebandSide, s.roomySide} {
		if d := evidence(); d != either {
			return d
		}
	}
	return either
}

// soundSide leaves it to the sidebands if there is sound on both sides, as a simple modulator puts it.
func (s *Survey) soundSide() side {
	switch upper, lower := s.soundEvidence(above), s.soundEvidence(below); {
	case upper > lower:
		return above
	case lower > upper && s.sidebandSide() != above: // or it is a stray
		return below
	default:
		return either
	}
}

// soundEvidence grades the carriers at the spacings of sound. One that is modulated at
// the line rate may be the next channel's vision, which in America is 6 MHz away.
func (s *Survey) soundEvidence(d side) (grade int) {
	const doubtful, sure = 1, 2
	for _, system := range rf.Systems {
		spacing := system.Sound.Spacing
		if s.soundPower(d, spacing) == 0 {
			continue
		}
		if !s.spectrum.scanned(s.spectrum.strongest(s.Carrier+d.of(spacing), sliceWidth/2)) {
			return sure
		}
		grade = doubtful
	}
	return grade
}

// soundPower returns the power of a sound carrier as a fraction of the vision
// carrier's, or 0 if there is none that could not be mistaken for colour.
func (s *Survey) soundPower(d side, spacing standard.Hertz) float64 {
	const (
		reach   = 55 * kHz
		beside  = 115 * kHz // which from 4.5 MHz reaches PAL's subcarrier
		weakest = 1e-2
	)
	p, f := s.spectrum, s.Carrier+d.of(spacing)
	power := p.band(f, reach)
	if !p.Holds(f) || power < weakest*s.power() || power < 3*p.band(f-d.of(beside), reach) {
		return 0
	}
	return power / s.power()
}

// The sidebands are compared in slices, from the end of the narrowest vestige to the top of the colour.
const (
	firstSlice    = 1000 * kHz
	widestVestige = 2000 * kHz // with its skirt
	lastSlice     = 5000 * kHz
	sliceWidth    = 125 * kHz
)

// sidebandVotes counts the slices in which each side clearly has more. Counting
// keeps a receiver's spike or a stray carrier from deciding.
func (s *Survey) sidebandVotes() (upper, lower int) {
	const clearly = 4
	for f := firstSlice; f <= lastSlice && s.room(above) > f && s.room(below) > f; f += sliceWidth {
		switch up, down := s.content(s.Carrier+f), s.content(s.Carrier-f); {
		case up > clearly*down:
			upper++
		case down > clearly*up:
			lower++
		}
	}
	return upper, lower
}

func (s *Survey) sidebandSide() side {
	switch upper, lower := s.sidebandVotes(); {
	case upper > 2*lower+1:
		return above
	case lower > 2*upper+1:
		return below
	default:
		return either
	}
}

// roomySide is the lower if the band cuts off more of the upper, and there is picture to be had.
func (s *Survey) roomySide() side {
	const enough = 5500 * kHz
	if s.room(above) >= min(enough, s.room(below)) {
		return either
	}
	var filled int
	for f := firstSlice; f < min(lastSlice, s.room(below)); f += sliceWidth {
		if s.hasPicture(s.Carrier - f) {
			filled++
		}
	}
	if filled < 3 {
		return either
	}
	return below
}

// room returns the distance from the carrier to the last slice within the band.
func (s *Survey) room(d side) standard.Hertz {
	return s.spectrum.Rate/2 - d.of(s.Carrier) - sliceWidth/2
}

// faintest is the least power that counts for anything, as a fraction of the carrier's.
const faintest = 1e-8

// hasPicture reports whether a slice has lines above its noise, or more than noise is likely to be.
func (s *Survey) hasPicture(f standard.Hertz) bool {
	const busy = 3e-4 // of the carrier, as fine moving detail is
	return s.content(f) > s.noise(f)+2*faintest*s.power() || s.noise(f) > busy*s.power()
}

// content returns the power in a slice above its noise, and never quite nothing.
func (s *Survey) content(f standard.Hertz) float64 {
	const doubt = 0.1 // of the noise
	noise := s.noise(f)
	return max(s.slice(f)-noise, doubt*noise) + faintest*s.power()
}

func (s *Survey) slice(f standard.Hertz) float64 { return s.spectrum.band(f, sliceWidth/2) }

func (s *Survey) noise(f standard.Hertz) float64 {
	return s.spectrum.floor(f, sliceWidth/2) * float64(sliceWidth/s.spectrum.Resolution())
}
