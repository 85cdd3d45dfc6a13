package measure_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// fastRate leaves little of a 2T pulse to alias.
const fastRate = 27_123_457

// j63 is lines 17, 18, 330 and 331 in closed form, in microseconds and volts.
type j63 struct {
	bar, droop, pulse, ghost      float64
	chromaGain, chromaDelay, late float64
	risers, gains, phases         [5]float64
	packets                       [6]float64
	topChroma, topPhase, lift     float64
}

func ones[T [5]float64 | [6]float64]() (x T) {
	for i := range len(x) {
		x[i] = 1
	}
	return x
}

func perfect() j63 {
	return j63{
		bar: 0.7, pulse: 0.7, chromaGain: 1, topChroma: 1,
		risers: ones[[5]float64](), gains: ones[[5]float64](), packets: ones[[6]float64](),
	}
}

func sineSquared(t, duration float64) float64 {
	return (1 + math.Cos(math.Pi*min(math.Abs(t/duration), 1))) / 2
}

func gate(t, from, to, duration float64) float64 {
	step := func(t float64) float64 {
		x := min(max(t/duration, -1), 1)
		return 0.5 + x/2 + math.Sin(math.Pi*x)/(2*math.Pi)
	}
	return step(t-from) - step(t-to)
}

func (j j63) at(line int, t, angle float64) (v float64) {
	carrier := func(degrees float64) float64 { return math.Sin(angle + (60+degrees)*math.Pi/180) }
	t -= j.late
	if line == 17 || line == 330 {
		v = j.bar * (1 + j.droop*(17-t)/4) * gate(t, 12, 22, 0.2)
		v += j.pulse * (sineSquared(t-26, 0.2) + j.ghost*sineSquared(t-26.9, 0.2))
		for i, riser := range j.risers {
			from := 40 + 4*float64(i)
			v += 0.14 * riser * gate(t, from, 62, 0.23)
			if line == 330 {
				v += 0.14 * j.gains[i] * gate(t, from, from+4, 0.5) * carrier(j.phases[i])
			}
		}
	}
	switch line {
	case 17:
		v += 0.35 * (sineSquared(t-32, 2) + j.chromaGain*sineSquared(t-32-j.chromaDelay, 2)*carrier(0))
	case 330:
		v += 0.14 * gate(t, 30, 40, 0.5) * carrier(0)
	case 18:
		v = 0.35*gate(t, 12, 62, 0.2) + 0.21*(gate(t, 12, 16, 0.2)-gate(t, 16, 20, 0.2))
		for i, f := range []float64{0.5, 1, 2, 4, 4.8, 5.8} {
			from := 24 + 6*float64(i)
			v += 0.21 * j.packets[i] * gate(t, from, from+4, 0.1) * math.Sin(2*math.Pi*f*(t-from))
		}
	case 331:
		chroma := 0.07*gate(t, 14, 18, 1) + 0.21*gate(t, 18, 22, 1) + 0.21*gate(t, 34, 60, 1)
		v = 0.35*gate(t, 12, 62, 0.2) + chroma*carrier(0) +
			gate(t, 22, 28, 1)*(0.35*j.topChroma*carrier(j.topPhase)+j.lift)
	}
	return v
}

// on adds the lines to PAL, so many lines below their own.
func (j j63) on(x []float32, below int) []float32 {
	return testkit.Mapped(x, func(i int, v float64) float64 {
		t := float64(i) / fastRate
		lines, fraction := math.Modf(t * 15625)
		if line := int(lines)%625 + 1 - below; line == 17 || line == 18 || line == 330 || line == 331 {
			v += j.at(line, 64*fraction, 2*math.Pi*4433618.75*t)
		}
		return v
	})
}

func TestTestLinesAreReadAsBT1439Defines(t *testing.T) {
	t.Parallel()
	pal := testkit.TextbookPAL().Samples(fastRate, 1)
	type readings = map[string]float64
	for _, c := range []struct {
		cause  func(*j63)
		want   readings
		within float64
	}{
		{func(j *j63) { j.late = 0.45 }, readings{
			"insertion_bar": 100, "insertion_bar_tilt": 0, "pulse_to_bar": 100,
			"chroma_luma_gain": 0, "chroma_luma_delay": 0, "luma_nonlinearity": 0,
			"differential_gain": 0, "differential_phase": 0, "insertion_chroma_phase": 60,
			"chroma_nonlinear_gain": 0, "multiburst_500_khz": 0,
		}, 0.2},
		{func(j *j63) { j.bar = 0.63 }, readings{
			"insertion_bar": 90, "insertion_gain": -0.915, "sync_error": 11.11,
		}, 0.02},
		{func(j *j63) { j.droop = 0.03 }, readings{"insertion_bar_tilt": 3}, 0.05},
		{func(j *j63) { j.droop = -0.01 }, readings{"insertion_bar_tilt": -1}, 0.05},
		{func(j *j63) { j.pulse = 0.56 }, readings{"pulse_to_bar": 80, "k_pulse_to_bar": 6.25}, 0.1},
		{func(j *j63) { j.ghost = -0.04 }, readings{"k_2t": 4}, 0.2},
		{func(j *j63) { j.chromaGain, j.chromaDelay = 0.85, -0.14 }, readings{
			"chroma_luma_gain": -15, "chroma_luma_delay": -140,
		}, 0.2},
		{func(j *j63) { j.risers = [5]float64{1.02, 1, 1, 0.97, 0.918} }, readings{"luma_nonlinearity": 10}, 0.05},
		{func(j *j63) {
			j.gains = [5]float64{1.02, 1.03, 1, 0.97, 0.95}
			j.phases = [5]float64{-1, 0, 2, 6, 4}
		}, readings{
			"differential_gain": 8, "differential_gain_positive": 3, "differential_gain_negative": -5,
			"differential_phase": 7, "differential_phase_positive": 6, "differential_phase_negative": -1,
		}, 0.05},
		{func(j *j63) { j.topChroma, j.topPhase, j.lift = 0.94, 3, -0.014 }, readings{
			"chroma_nonlinear_gain": 6, "chroma_nonlinear_phase": 3, "chroma_luma_intermodulation": -2,
		}, 0.05},
		{func(j *j63) { j.packets = [6]float64{1.1, 1, 0.9, 0.5, 0.25, 0.1} }, readings{
			"multiburst_500_khz": 0.828, "multiburst_2000_khz": -0.915,
			"multiburst_4000_khz": -6.02, "multiburst_5800_khz": -20,
		}, 0.02},
	} {
		j := perfect()
		c.cause(&j)
		r := read(t, j.on(pal, 0), fastRate, "pal", true)
		for name, want := range c.want {
			assert.InDelta(t, want, r.value(t, name), c.within, name)
		}
		assert.Equal(t, j.bar != 0.7, slices.Contains(r.failures(), "insertion_bar"))
	}
	moved := read(t, perfect().on(pal, 3), fastRate, "pal", true)
	assert.InDelta(t, 0, moved.value(t, "differential_gain"), 0.05, "on other lines")
	for _, m := range read(t, pal, fastRate, "pal", true).Measurements {
		assert.False(t, strings.HasPrefix(m.Name, "insertion") || strings.HasPrefix(m.Name, "echo"), m.Name)
	}
}

func TestHackTVsTestLines(t *testing.T) {
	t.Parallel()
	for mode, c := range map[string]struct {
		rate     int
		duration float64
		top      string
	}{"pal": {16e6, 200, "multiburst_5800_khz"}, "ntsc": {13.5e6, 250, "multiburst_4200_khz"}} {
		r := read(t, testkit.HackTV(t, mode, c.rate, "--vits"), int64(c.rate), "", true)
		assert.InDelta(t, 100, r.value(t, "insertion_bar"), 0.1)
		assert.InDelta(t, 100, r.value(t, "pulse_to_bar"), 0.2)
		assert.InDelta(t, c.duration, r.value(t, "pulse_duration"), 1)
		for _, name := range []string{
			"chroma_luma_gain", "chroma_luma_delay", "luma_nonlinearity",
			"differential_gain", "differential_phase", c.top,
		} {
			assert.InDelta(t, 0, r.value(t, name), 0.1, name)
		}
	}
}
