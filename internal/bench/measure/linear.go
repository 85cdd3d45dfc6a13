package measure

import (
	"fmt"
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// This file holds the linear distortions. Clause numbers refer to BT.1439, Part 2.

// slack is how far another generator may have moved an element.
const slack = 0.8 * us

// reportBar follows §3.1, §3.3.2.1 and §3.4.1.3, and returns the bar's amplitude.
func (m *insertionMeter) reportBar(s *sheet, l *testLine) float64 {
	const tolerance = 0.01 // J.63 §2.1
	middle, baseline := m.Bar.Middle(), l.luma.mean(m.Baseline-0.6*us, m.Baseline-0.4*us)
	top := l.luma.mean(middle-0.1*us, middle+0.1*us)
	bar, half := top-baseline, (top+baseline)/2
	check(s, "insertion_bar", percent, s.ofWhite(bar), 1, tolerance)
	inform(s, "insertion_gain", fineDecibels, 20*math.Log10(s.ofWhite(bar)), 0)
	// The receiver has made sync nominal.
	inform(s, "sync_error", percent, float64(m.std.Levels.White)/bar-1, 0)

	droop := unknown
	from, to := l.luma.crossing(half, middle, m.Bar.From-slack)+us, l.luma.crossing(half, middle, m.Bar.To+slack)-us
	const points = 32
	for i := range points + 1 {
		if t := from + (to-from)*standard.Seconds(i)/points; !math.IsNaN(float64(t)) {
			droop = furthest(0, droop, (l.luma.between(t)-top)/bar*math.Copysign(1, float64(middle-t)))
		}
	}
	inform(s, "insertion_bar_tilt", percent, droop, 0).because("the bar's edges are not where they should be")
	return bar
}

// pulse is the shape of a peak in a profile.
type pulse struct {
	height           float64
	centre, duration standard.Seconds // of its half-amplitude points
}

// findPulse looks for a pulse of about the given duration near a time.
func findPulse(p *profile, baseline float64, near, duration standard.Seconds) pulse {
	peak := p.index(near - slack)
	for i := peak; i <= p.index(near+slack); i++ {
		if p.value(i) > p.value(peak) {
			peak = i
		}
	}
	at, half := standard.Seconds(p.time.At(peak)), (p.value(peak)+baseline)/2
	from, to := p.crossing(half, at, at-3*duration), p.crossing(half, at, at+3*duration)
	return pulse{p.value(peak) - baseline, (from + to) / 2, to - from}
}

// reportPulse follows §3.4.1.4 and Annex 4.
func (m *insertionMeter) reportPulse(s *sheet, l *testLine, bar float64) {
	nominal := 2 * m.std.Raster.T
	// The mask runs on for ever; this is as far as it can before the next element.
	reach := 5.5 * nominal
	p := findPulse(l.whole, 0, m.Pulse, nominal)
	var beside []float64
	for t := 2 * nominal; t <= reach; t += profileStep {
		beside = append(beside, l.whole.at(p.centre-t), l.whole.at(p.centre+t))
	}
	baseline := median(beside)
	p = findPulse(l.whole, baseline, m.Pulse, nominal)
	k := unknown
	for t := -reach; t <= reach && !math.IsNaN(float64(p.centre)); t += profileStep {
		level, distance := (l.whole.at(p.centre+t)-baseline)/p.height, math.Abs(float64(t/nominal))
		if distance < 1 {
			level = min(level, 0)
		}
		k = furthest(0, k, math.Abs(level)/kMask(distance))
	}
	const noPulse = "there is no 2T pulse"
	inform(s, "pulse_duration", nanoseconds, p.duration, nominal).because(noPulse)
	inform(s, "pulse_to_bar", percent, p.height/bar, 1).because(noPulse)
	inform(s, "k_pulse_to_bar", percent, math.Abs(bar/p.height-1)/4, 0).because(noPulse)
	inform(s, "k_2t", percent, k, 0).because(noPulse)
}

// kMask returns the limit of Annex 4, Fig. 27 in units of K, at a distance in units of 2T.
func kMask(distance float64) float64 { return min(max(6-2*distance, 3-distance/2, 1), 4) }

// reportModulatedPulse follows §3.4.2, by comparing the two halves of the pulse F.
func (m *insertionMeter) reportModulatedPulse(s *sheet, l *testLine) {
	duration := m.std.Raster.ModulatedPulse
	luma := findPulse(l.luma, l.luma.at(m.Modulated+duration+us), m.Modulated, duration)
	chroma := findPulse(l.envelope(), 0, m.Modulated, duration)
	if chroma.height < faintestChroma {
		chroma.centre = standard.Seconds(unknown)
	}
	inform(s, "chroma_luma_gain", percent, chroma.height/luma.height-1, 0)
	inform(s, "chroma_luma_delay", nanoseconds, chroma.centre-luma.centre, 0).because(noChroma)
}

const noChroma = "the test line has no subcarrier"

// reportMultiburst follows §3.4.3.1, with the references of J.63.
func (m *insertionMeter) reportMultiburst(s *sheet, l *testLine) {
	reference := l.level(m.Flag[0]) - l.whole.mean(flat(m.Flag[1]))
	for i, p := range m.Packets {
		name := fmt.Sprintf("multiburst_%.0f_khz", p.Frequency/standard.Kilohertz)
		gain := 20 * math.Log10(2*l.amplitudes[i].mean()/reference)
		inform(s, name, fineDecibels, gain, 0).because("the sample rate is too low")
	}
}
