package rf

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

// demodulate returns what a tone does to a system's sound carrier, from 100 to 150 ms: the
// frequency in kHz for FM, and for AM the amplitude less 1, where 1 is the unmodulated carrier.
func demodulate(t *testing.T, name string, tone int64, level float64) testkit.Trace {
	const rate, first, n = 384e3, 38400, 19200
	s := system(t, name).Sound
	c, err := newSoundCarrier(s, sound.NewTone(standard.NewRate(tone, 1), level), standard.NewRate(rate, 1))
	require.NoError(t, err)
	require.NoError(t, c.prepare(0, first+n+1))
	i, q := make([]float32, n+1), make([]float32, n+1)
	c.read(i, q, first)
	at := func(k int) complex128 { return complex(float64(i[k]), float64(q[k])) }
	return testkit.Trace{Rate: rate, Samples: testkit.Mapped(i[:n], func(k int, _ float64) float64 {
		if table3[name].deviation == 0 {
			return real(at(k))*math.Sqrt(table3[name].powerRatio) - 1
		}
		return cmplx.Phase(at(k+1)/at(k)) / (2 * math.Pi) * rate / 1e3
	})}
}

// fullScale returns demodulate's result for full modulation.
func fullScale(name string) float64 { return max(table3[name].deviation, 1) }

func TestDeviationAndPreEmphasis(t *testing.T) {
	for _, name := range []string{"b", "m", "l"} {
		for _, tone := range []float64{400, 3000, 15000} {
			want := 0.1 * fullScale(name) * math.Hypot(1, 2*math.Pi*tone*table3[name].emphasis*1e-6)
			got := demodulate(t, name, int64(tone), 0.1).Fit(tone).Amplitude
			assert.InEpsilon(t, want, got, 0.002, "system %s at %g Hz", name, tone)
		}
	}
}

// Pre-emphasis would take a 12 kHz tone at full scale to four or six times the full deviation.
func TestTheLimiterHoldsFullModulation(t *testing.T) {
	for name, level := range map[string]float64{"b": 1, "m": 1, "l": 2} {
		low, high := demodulate(t, name, 12000, level).Range()
		assert.InEpsilon(t, -fullScale(name), low, 0.002, name)
		assert.InEpsilon(t, +fullScale(name), high, 0.002, name)
	}
}

func TestSoundIsCutAboveItsBand(t *testing.T) {
	assert.Less(t, testkit.Decibels(demodulate(t, "l", 20000, 1).Peak()), -50.0)
}

// The control takes off a mean over 2¹⁴ samples, taken twice: its response is 1 − sinc²(fT)·e^(−2πjfT).
func TestFrequencyControlCostsLittleBass(t *testing.T) {
	const window = 16384 / 384e3
	for _, tone := range []float64{20, 40} {
		x := math.Pi * tone * window
		want := testkit.Decibels(cmplx.Abs(1 - cmplx.Rect(math.Pow(math.Sin(x)/x, 2), -2*x)))
		got := testkit.Decibels(demodulate(t, "b", int64(tone), 0.5).Fit(tone).Amplitude / 25)
		assert.InDelta(t, want, got, 0.01, "%g Hz", tone)
		assert.Less(t, math.Abs(got), 0.2, "%g Hz", tone)
	}
	assert.InDelta(t, 2*window+0.005, float64(Memory), 1e-9, "two means, and the filters before them")
}

// steady is sound that stays at one level.
type steady float32

func (s steady) ReadAt(dst []float32, _ int64) error {
	for i := range dst {
		dst[i] = float32(s)
	}
	return nil
}

func TestFrequencyControlHoldsTheMeanFrequency(t *testing.T) {
	const settled = 38400 // 100 ms
	c, err := newSoundCarrier(system(t, "b").Sound, steady(0.5), standard.NewRate(384e3, 1))
	require.NoError(t, err)
	require.NoError(t, c.prepare(0, settled+100))
	i, q := make([]float32, 100), make([]float32, 100)
	c.read(i, q, settled)
	for k := range i {
		require.InDeltaSlice(t, []float32{i[0], q[0]}, []float32{i[k], q[k]}, 1e-4, "the carrier stands still")
	}
}
