package impair_test

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/chain/impair"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

// The figures here are from docs/reference/impairments.md.

func parse(t *testing.T, name, list string) impair.Set {
	set, err := impair.Parse(lookup(t, name), 1, list)
	require.NoError(t, err)
	return set
}

// through returns n samples of a signal that has been through one impairment of the channel.
func through(t *testing.T, name, impairment string, rate float64, n int, signal func(float64) float64) testkit.Trace {
	stages := parse(t, name, impairment).Channel.Stages(lookup(t, name), standard.NewRate(int64(rate), 1), 1)
	require.Len(t, stages, 1)
	before, after := stages[0].Reach()
	src := testkit.Mapped(make([]float32, before+n+after), func(i int, _ float64) float64 {
		return signal(float64(i-before) / rate)
	})
	x := testkit.Trace{Samples: make([]float32, n), Rate: rate}
	stages[0].NewWorker()(x.Samples, src, 0)
	return x
}

func silence(float64) float64 { return 0 }

func TestTheSlopeOfTheLowPass(t *testing.T) {
	for tone, want := range map[float64]float64{1e6: -0.05, 2e6: -3.01, 3e6: -34.3} {
		sine := func(t float64) float64 { return math.Sin(2 * math.Pi * tone * t) }
		got := through(t, "pal", "bandwidth=2M", 16e6, 800, sine).Fit(tone).Amplitude
		assert.InDelta(t, want, testkit.Decibels(got), 0.05)
	}
}

func TestHumIsAtTheRastersMains(t *testing.T) {
	for name, mains := range map[string]float64{"pal": 50, "ntsc": 60, "pal-m": 60} {
		hum := through(t, name, "hum=30mV", 1e4, 1000, silence).Fit(mains)
		assert.InDeltaSlice(t, []float64{0.015, 0}, []float64{hum.Amplitude, hum.Residual}, 1e-6, name)
	}
}

func TestNoiseIsFlatAndThenGone(t *testing.T) {
	x := through(t, "pal", "noise=20dB", 16e6, 320_000, silence)
	power := func(frequency float64) (sum float64) {
		const piece = 800 // samples, under a Hann window
		for first := 0; first < len(x.Samples); first += piece {
			var re, im float64
			for i, v := range x.Samples[first:][:piece] {
				weight := float64(v) * (1 - math.Cos(2*math.Pi*float64(i)/piece))
				sin, cos := math.Sincos(2 * math.Pi * frequency * x.Time(i))
				re, im = re+weight*cos, im+weight*sin
			}
			sum += re*re + im*im
		}
		return 10 * math.Log10(sum)
	}
	// The standard error of the difference is 0.3 dB.
	assert.InDelta(t, power(0.5e6), power(4.6e6), 1)
	assert.Less(t, power(5.2e6), power(0.5e6)-40)
}

func TestDefaultsOfSecondValues(t *testing.T) {
	set := parse(t, "pal", "echo=10,wow=0.1,clip=650")
	assert.Equal(t, []impair.Echo{{Level: 0.1, Delay: 2e-6}}, set.Channel.Echoes)
	assert.EqualValues(t, 5, set.Faults.WowFrequency)
	assert.Less(t, set.Channel.Bottom, standard.Volts(-1))
}

func TestTheLimitsOfTheChannel(t *testing.T) {
	for list, allowed := range map[string]bool{
		"echo=1@-63": true, "echo=1@-65": false, "echo=1@255": true, "echo=1@257": false,
		"bandwidth=300k": true, "bandwidth=299k": false, "hum=1@7.9M": true, "hum=1@8M": false,
		strings.Repeat("echo=1,", 15) + "echo=1": true, strings.Repeat("echo=1,", 16) + "echo=1": false,
	} {
		err := parse(t, "pal", list).Channel.Check(lookup(t, "pal"), standard.NewRate(16e6, 1))
		assert.Equal(t, allowed, err == nil, list)
	}
	for list, allowed := range map[string]bool{"line-rate=5%": true, "line-rate=-5%": true, "line-rate=5.1%": false} {
		_, err := impair.Parse(lookup(t, "pal"), 0, list)
		assert.Equal(t, allowed, err == nil, list)
	}
}

func TestDropoutsLastFromAFractionToHalfOfALine(t *testing.T) {
	faults, raster := parse(t, "pal", "dropouts=15625").Faults, lookup(t, "pal").Raster
	shortest, longest := 1.0, 0.0
	for index := range int64(5000) {
		gate := faults.Dropout(raster, index)
		length := float64(gate.To-gate.From) / 64e-6
		shortest, longest = min(shortest, length), max(longest, length)
	}
	assert.InEpsilonSlice(t, []float64{0.015, 0.5}, []float64{shortest, longest}, 0.005)
}
