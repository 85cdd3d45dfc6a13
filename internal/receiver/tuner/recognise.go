package tuner

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Modulation is what two channels look like when they are taken for I and Q.
type Modulation int

// The kinds of modulation.
const (
	// Unmodulated is anything else, such as luma and chroma, or video and sound.
	Unmodulated Modulation = iota
	// Centred has its vision carrier within a few kilohertz of the centre.
	Centred
	// OffCentre has it anywhere else.
	OffCentre
)

// Examine tells interleaved I and Q from two real signals. Two signals that are
// unrelated, or the same, have a spectrum that is alike on both sides of 0 Hz.
func Examine(iq []float32, rate standard.Hertz) Modulation {
	const (
		near    = 5 * kHz
		clearly = 10
	)
	if rate < MinRate || rate > standard.MaxRate {
		return Unmodulated
	}
	s := NewSurvey(iq, rate, nil)
	switch {
	case s == nil:
	case max(s.Carrier, -s.Carrier) > near:
		if s.power() > clearly*s.spectrum.line(-s.Carrier) {
			return OffCentre
		}
	case s.loneSound() || s.vestigial() || turns(iq, rate):
		return Centred
	}
	return Unmodulated
}

// loneSound reports a sound carrier that has no twin below the vision carrier.
func (s *Survey) loneSound() bool {
	const clearly = 10
	return slices.ContainsFunc(rf.Systems, func(system *rf.System) bool {
		spacing := system.Sound.Spacing
		twin := s.slice(s.Carrier-spacing) / s.power()
		return s.soundPower(above, spacing) > clearly*twin
	})
}

// vestigial reports that the lower sideband is missing from just beyond the vestige on.
// A signal beside a delayed copy of itself lacks it only around certain frequencies.
func (s *Survey) vestigial() bool {
	const clearly = 20
	var offsets []standard.Hertz
	quietest := math.Inf(1)
	for f := widestVestige; f <= lastSlice && s.room(above) > f && s.room(below) > f; f += sliceWidth {
		offsets, quietest = append(offsets, f), min(quietest, s.noise(s.Carrier-f))
	}
	var missing, present int
	for _, f := range offsets {
		upper, lower := s.slice(s.Carrier+f), s.slice(s.Carrier-f)
		if lower > 2*quietest+faintest*s.power() && upper < clearly*lower {
			present++
		} else if s.content(s.Carrier+f) > 4*s.content(s.Carrier-f) {
			missing++
		}
	}
	return missing > 1 && missing > 4*present
}

// turns reports whether the phase of a carrier drifts, and takes the picture round with it.
// Video beside sound, or beside other video, keeps to one direction.
func turns(iq []float32, rate standard.Hertz) bool {
	var alongCarrier, lines float64
	var meanCarrier complex128
	for line := range slices.Chunk(iq, 2*int(float64(2*chunkLength)*float64(rate))) {
		var sum, squares complex128
		for i := 0; i+1 < len(line); i += 2 {
			z := complex(float64(line[i]), float64(line[i+1]))
			sum, squares = sum+z, squares+z*z
		}
		// The angle of the spread is twice the direction in which the samples vary.
		spread := squares - sum*sum/complex(float64(len(line)/2), 0)
		carrier := 2 * cmplx.Phase(sum)
		alongCarrier += math.Cos(cmplx.Phase(spread) - carrier)
		meanCarrier += cmplx.Rect(1, carrier)
		lines++
	}
	return alongCarrier > 0.9*lines && cmplx.Abs(meanCarrier) < 0.8*lines
}

// Recognise returns the broadcast system that fits the I/Q best: by the sense of the
// modulation, then by the sound carrier, then by the line rate.
func (s *Survey) Recognise(iq []float32) *rf.System {
	positive := s.positive(iq)
	fit := func(system *rf.System) (score float64) {
		if system.White > system.Sync == positive {
			score += 8
		}
		if power := s.soundPower(above, system.Sound.Spacing); power > 0 {
			score += 4 + min(power, 0.5)
		}
		return score + 2*s.lineRateFit(system)
	}
	return slices.MaxFunc(rf.Systems, func(a, b *rf.System) int { return cmp.Compare(fit(a), fit(b)) })
}

// lineRateFit is 1 if the system's usual line rate explains the spectrum as well as any, and otherwise 0.
func (s *Survey) lineRateFit(system *rf.System) float64 {
	for _, other := range rf.Systems {
		if s.harmonics(other) > s.harmonics(system) {
			return 0
		}
	}
	return 1
}

// harmonics returns the power at the multiples of a system's line rate that tell 525 lines from 625.
func (s *Survey) harmonics(system *rf.System) (power float64) {
	usual, _ := standard.Lookup(system.Usual) // every row names one
	for n := standard.Hertz(16); n < 45; n++ {
		power += s.spectrum.band(s.Carrier+n*usual.Raster.LineRate.Hertz(), 0)
	}
	return power
}

// positive reports whether the carrier falls nearly to nothing in every line, as it does
// for sync in system L. In negative modulation a blank line keeps three quarters of it.
func (s *Survey) positive(iq []float32) bool {
	const linePoints = 70 // of a microsecond each, which averages the sound away
	rate, carrier := s.spectrum.Rate, s.Carrier
	if s.Swapped {
		carrier = -carrier
	}
	step := cmplx.Rect(1, -2*math.Pi*float64(carrier/rate))
	var envelope []float64
	for point := range slices.Chunk(iq, 2*int(rate/standard.Megahertz)) {
		sum, turn := 0i, 1+0i
		for i := 0; i+1 < len(point); i += 2 {
			sum, turn = sum+turn*complex(float64(point[i]), float64(point[i+1])), turn*step
		}
		envelope = append(envelope, cmplx.Abs(sum))
	}
	// A point is shorter than a microsecond unless the rate is a whole number of megahertz.
	points := linePoints * int(rate/kHz) / (1000 * int(rate/standard.Megahertz))
	var shallow int
	for line := range slices.Chunk(envelope, points) {
		if len(line) == points && slices.Min(line) > 0.35*slices.Max(line) {
			shallow++
		}
	}
	return shallow < 3
}
