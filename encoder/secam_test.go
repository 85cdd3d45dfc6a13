package encoder_test

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
)

func bell(f float64) complex128 {
	x := f/4286e3 - 4286e3/f
	return complex(1, 16*x) / complex(1, 1.26*x)
}

// bellAmplitude returns the peak amplitude of a steady carrier.
func bellAmplitude(f float64) float64 { return 0.23 * 700 * mV / 2 * cmplx.Abs(bell(f)) }

// secamFrequency returns the carrier for a colour on a line counted from 0.
func secamFrequency(index int64, rgb [3]float64) float64 {
	_, blue, red := differences(rgb)
	if index%2 == 0 {
		return 4406250 + 280e3*-1.902*red
	}
	return 4250000 + 230e3*1.505*blue
}

func carrierNear(trace testkit.Trace, f float64) (float64, testkit.Sine) {
	found := trace.Frequency(f-100e3, f+100e3)
	return found, trace.Fit(found)
}

func TestSECAMRestCarriersAndPhaseSequence(t *testing.T) {
	forEach(t, []figures{secam}, "bars", 6, func(t *testing.T, c capture) {
		w := newWorst(t)
		for frame := range 6 {
			for _, number := range []int{24, 25, 26, 27, 310, 336, 337, 338, 623} {
				line := 625*frame + number
				index, porch := c.index(line), c.line(line).Window(6.2*us, 9.7*us)
				rest := secamFrequency(index, [3]float64{})
				found, _ := carrierNear(porch, rest)
				phase := 180*float64(index%3/2+index/625%2) + cmplx.Phase(bell(rest))*180/math.Pi
				w.add("rest carrier, Hz", found-rest)
				w.add("rest amplitude, %", 100*(porch.Fit(rest).Amplitude/bellAmplitude(rest)-1))
				w.add("rest phase, degrees", testkit.Wrap(porch.Fit(rest).Phase-phase))
			}
		}
		w.below("rest carrier, Hz", 15)
		w.below("rest amplitude, %", 0.02)
		w.below("rest phase, degrees", 0.05)
	})
}

func checkSECAMBars(t *testing.T, c capture) {
	w := newWorst(t)
	for _, line := range []int{100, 101, 400, 401} {
		for i, rgb := range barColours(0.75) {
			// Pre-emphasis takes some 4 µs to settle after a large step.
			want, start := secamFrequency(c.index(line), rgb), c.across(float64(i)/8)
			found, fit := carrierNear(c.line(line).Window(start+3.8*us, start+5.5*us), want)
			y, _, _ := differences(rgb)
			w.add("SECAM bar frequency, Hz", found-want)
			w.add("SECAM bar amplitude, %", 100*(fit.Amplitude/bellAmplitude(want)-1))
			w.add("SECAM bar luma, mV", (fit.Level-0.7*y)/mV)
		}
	}
	w.below("SECAM bar frequency, Hz", 600)
	w.below("SECAM bar amplitude, %", 0.4)
	w.below("SECAM bar luma, mV", 0.1)
}

func TestSECAMBars(t *testing.T) {
	forEach(t, []figures{secam}, "bars", 1, checkSECAMBars)
	checkSECAMBars(t, record(t, secam, "16M", pixelBars(t, secam), encoder.Options{}))
}

// A small tone in the colour signal gives FM sidebands of half the modulation
// index. Their gain and phase show the low-pass, the pre-emphasis, and that the
// bell acts on each sideband by itself, as only a true filter does.
func TestSECAMSidebands(t *testing.T) {
	const rest, deviation, swing = 4250e3, 230e3, 0.05
	for _, tone := range []float64{100e3, 250e3, 500e3, 1e6, 1.3e6} {
		source := grating(t, secam, tone, picture.Colour{U: swing / 1.505 * 0.492111})
		c := record(t, secam, "16M", source, encoder.Options{})
		window := c.line(100).Window(20*us, 60*us)
		carrier := window.Fit(rest)
		// sin(ωt − β cos(Ωt + θ)) has the sidebands −β/2·cos((ω ± Ω)t ± θ).
		emphasis := complex(1, tone/85e3) / complex(1, tone/255e3)
		for side, index := range map[float64]complex128{+1: emphasis, -1: cmplx.Conj(emphasis)} {
			want := index * complex(0, -swing*deviation/tone/2) * bell(rest+side*tone) / bell(rest)
			got := window.Fit(rest + side*tone)
			loss := -testkit.Decibels(got.Amplitude / carrier.Amplitude / cmplx.Abs(want))
			phaseError := testkit.Wrap(got.Phase - carrier.Phase - cmplx.Phase(want)*180/math.Pi)
			assert.InDelta(t, 0, phaseError, 1.5, "%g Hz", side*tone)
			if tone <= 250e3 {
				assert.InDelta(t, 0, loss, 0.1, "%g Hz", side*tone)
			}
			assert.InDelta(t, 1.45, loss, 1.55, "%g Hz: up to 3 dB of low-pass", side*tone)
		}
	}
}

func TestSECAMLimiter(t *testing.T) {
	for v, limit := range map[float64]float64{-0.9: 4756e3, +0.9: 3900e3} {
		frame := paint(t, secam, func(float64, int) picture.Colour { return picture.Colour{Y: 0.5, V: v} })
		found, _ := carrierNear(record(t, secam, "16M", frame, encoder.Options{}).line(101).Window(30*us, 35*us), limit)
		assert.InDelta(t, limit, found, 1000)
	}
}

func TestSECAMFieldIdentification(t *testing.T) {
	with := record(t, secam, "16M", patternFor(t, "secam", "black"), encoder.Options{})
	without := record(t, secam, "16M", patternFor(t, "secam", "black"), encoder.Options{NoFieldIdent: true})
	for line := 1; line <= 625; line++ {
		if within(line, [][2]int{{23, 310}, {336, 623}}) {
			continue
		}
		assert.Less(t, without.line(line).Window(8*us, 25*us).Fit(4.3e6).Residual, 0.01*mV, "line %d", line)
		if !within(line, [][2]int{{7, 15}, {320, 328}}) {
			assert.Less(t, with.line(line).Window(8*us, 25*us).Fit(4.3e6).Residual, 0.01*mV, "line %d", line)
			continue
		}
		rest, top, rise, size := 4406250.0, 4756e3, 15*us, 500*mV
		if line%2 == 0 {
			rest, top, rise, size = 4250e3, 3900.4e3, 18*us, 540*mV
		}
		found, fit := carrierNear(with.line(line).Window(40*us, 45*us), top)
		assert.InDelta(t, top, found, 1000, "line %d", line)
		assert.InDelta(t, size, 2*fit.Amplitude, 50*mV, "line %d", line)
		// Pre-emphasis puts a ramp 1.25 µs ahead.
		middle := 10.5*us + rise/2 - 1.25*us
		found, _ = carrierNear(with.line(line).Window(middle-us, middle+us), (rest+top)/2)
		assert.InDelta(t, (rest+top)/2, found, 20e3, "line %d", line)
	}
}

func TestSECAMCarrierGate(t *testing.T) {
	c := record(t, secam, "27M", patternFor(t, "secam", "black"), encoder.Options{})
	assert.Zero(t, c.line(100).Window(4.95*us, 5.25*us).Peak())
	assert.InDelta(t, bellAmplitude(4250e3), c.line(100).Window(5.9*us, 6.6*us).Fit(4250e3).Amplitude, mV)
	assert.Zero(t, c.line(100).Window(62.85*us, 63.7*us).Peak())
	assert.Zero(t, c.line(23).Window(5*us, 42*us).Peak())
	assert.Greater(t, c.line(23).Window(43*us, 44*us).Peak(), 80*mV)
}
