package vits_test

import (
	"maps"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/vbi/vits"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Each line is written here in closed form from J.63, and compared every 20 ns. Times are in µs,
// and levels in mV on 625 lines and IRE on 525.

// step is an integrated sine-squared edge with a half-amplitude duration.
func step(t, duration float64) float64 {
	x := min(max(t/duration, -1), 1)
	return 0.5 + x/2 + math.Sin(math.Pi*x)/(2*math.Pi)
}

func gate(t, from, to, duration float64) float64 {
	return step(t-from, duration) - step(t-to, duration)
}

func pulse(t, at, duration float64) float64 {
	return math.Pow(math.Cos(math.Pi/2*min(math.Abs(t-at)/duration, 1)), 2)
}

func stairs(t, end, duration float64, risers ...float64) (steps float64) {
	for _, at := range risers {
		steps += gate(t, at, end, duration)
	}
	return steps
}

// rise turns a 10–90 % time into a half-amplitude duration.
const rise = 1 / 0.96438

// multiburst takes the start, the megahertz and the cycles of each packet.
func multiburst(t float64, packets ...[3]float64) (sum float64) {
	for _, p := range packets {
		sum += math.Sin(2*math.Pi*p[1]*(t-p[0])) * gate(t, p[0], p[0]+p[2]/p[1], 0.3*rise)
	}
	return sum
}

// line returns luma, and the subcarrier from peak to peak with its phase in degrees.
type line func(t float64) (luma, chroma, phase float64)

var annexI = map[int]line{
	17: func(t float64) (float64, float64, float64) {
		return 700*gate(t, 12, 22, 0.2) + 700*pulse(t, 26, 0.2) + 350*pulse(t, 32, 2) +
			140*stairs(t, 62, 1/4.43361875, 40, 44, 48, 52, 56), 700 * pulse(t, 32, 2), 60
	},
	18: func(t float64) (float64, float64, float64) {
		packets := [][3]float64{{24, 0.5, 2}, {30, 1, 5}, {36, 2, 11}, {42, 4, 22}, {48, 4.8, 26}, {54, 5.8, 32}}
		return 560*gate(t, 12, 16, 0.2) + 140*gate(t, 16, 20, 0.2) + 350*gate(t, 20, 62, 0.2) +
			210*multiburst(t, packets...), 0, 0
	},
	330: func(t float64) (float64, float64, float64) {
		return 700*gate(t, 12, 22, 0.2) + 700*pulse(t, 26, 0.2) + 140*stairs(t, 62, 1/4.43361875, 40, 44, 48, 52, 56),
			280 * gate(t, 30, 60, rise), 60
	},
	331: func(t float64) (float64, float64, float64) {
		levels := 140*gate(t, 14, 18, rise) + 420*gate(t, 18, 22, rise) + 700*gate(t, 22, 28, rise)
		return 350 * gate(t, 12, 62, 0.2), levels + 420*gate(t, 34, 60, rise), 60
	},
}

// at converts Annex II's count of H/128.
func at(n float64) float64 { return (n + 24) * 286 / 4.5 / 128 }

func annexII(threeLevelPhase float64) map[int]line {
	const envelope = 0.4 * rise
	virs := func(t float64) (float64, float64, float64) {
		return 70*gate(t, 12, 36, 0.25) + 50*gate(t, 36, 48, 0.25) + 7.5*gate(t, 48, 60, 0.25),
			40 * gate(t, 12, 36, rise), 180
	}
	return map[int]line{
		19: virs, 282: virs,
		17: func(t float64) (float64, float64, float64) {
			f := pulse(t, at(51), 1.5625)
			return 100*gate(t, at(0), at(36), 0.125) + 100*pulse(t, at(44), 0.25) + 50*f +
					18*stairs(t, at(100), 0.25, at(68), at(74), at(80), at(86), at(92)),
				100*f + 40*gate(t, at(60), at(98), envelope), 180
		},
		280: func(t float64) (float64, float64, float64) {
			packets := [][3]float64{
				{at(12), 0.5, 2}, {at(24), 1, 3}, {at(32), 2, 7},
				{at(40), 3, 10}, {at(48), 3.58, 12}, {at(56), 4.2, 15},
			}
			luma := 100*gate(t, at(0), at(8), 0.125) + 50*gate(t, at(8), at(100), 0.125) + 25*multiburst(t, packets...)
			return luma, 20*gate(t, at(68), at(76), envelope) + 40*gate(t, at(76), at(84), envelope) +
				80*gate(t, at(84), at(96), envelope), threeLevelPhase
		},
	}
}

func setFor(t *testing.T, name string) (vits.Set, bool) {
	std, err := standard.Lookup(name)
	require.NoError(t, err)
	return vits.For(std)
}

func TestEveryLineAgreesWithJ63(t *testing.T) {
	for name, c := range map[string]struct {
		lines map[int]line
		unit  float64 // volts
	}{"pal": {annexI, 1e-3}, "ntsc": {annexII(90), 1.0 / 140}, "pal-m": {annexII(180), 1.0 / 140}} {
		set, _ := setFor(t, name)
		require.Equal(t, slices.Sorted(maps.Keys(c.lines)), slices.Sorted(maps.Keys(set.Lines)))
		for number, want := range c.lines {
			times := dsp.Timebase{Step: 20e-9}
			y, u, v := make([]float32, 3200), make([]float32, 3200), make([]float32, 3200)
			set.Lines[number].AddLuma(y, times)
			set.Lines[number].AddChroma(u, v, times)
			var worst float64
			for i := range y {
				luma, chroma, phase := want(1e6 * times.At(i))
				miss := complex(float64(u[i]), float64(v[i])) - cmplx.Rect(c.unit*chroma/2, phase*math.Pi/180)
				worst = max(worst, math.Abs(float64(y[i])-c.unit*luma), cmplx.Abs(miss))
			}
			assert.Less(t, worst, 0.1e-3, "%s line %d", name, number)
		}
	}
}

// The points b1 and b2 are from BT.1439, Annex 3.
func TestReadingPoints(t *testing.T) {
	for name, want := range map[string][]float64{"pal": {36, 17, 31, 0.7}, "ntsc": {40.72, 20.85, 44.69, 90.0 / 140}} {
		set, _ := setFor(t, name)
		got := []float64{
			1e6 * float64(set.Baseline), 1e6 * float64(set.Bar.Middle()), 1e6 * float64(set.Pedestal.Middle()),
			float64(set.TopTread()),
		}
		assert.InDeltaSlice(t, want, got, 0.006, name)
	}
	_, ok := setFor(t, "405")
	assert.False(t, ok)
}
