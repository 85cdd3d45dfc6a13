package rf

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

func system(t *testing.T, name string) *System {
	i := slices.IndexFunc(Systems, func(s *System) bool { return s.Name == name })
	require.GreaterOrEqual(t, i, 0, name)
	return Systems[i]
}

func lookup(t *testing.T, name string) standard.Standard {
	std, err := standard.Lookup(name)
	require.NoError(t, err)
	return std
}

// The figures of BT.470-6, Annex 1, Table 3. Where that has a range, they are the choice in docs/reference/rf.md.
var table3 = map[string]struct {
	usual                           string
	vestige, main, sound            float64 // MHz
	sync, blanking, white           float64 // percent
	deviation, emphasis, powerRatio float64 // kHz, µs
}{
	"b": {"pal", 0.75, 5, 5.5, 100, 73.75, 12.5, 50, 50, 20},
	"g": {"pal", 0.75, 5, 5.5, 100, 73.75, 12.5, 50, 50, 20},
	"i": {"pal", 1.25, 5.5, 5.9996, 100, 76, 20, 50, 50, 20},
	"d": {"pal", 0.75, 6, 6.5, 100, 73.75, 12.5, 50, 50, 10},
	"k": {"pal", 0.75, 6, 6.5, 100, 73.75, 12.5, 50, 50, 10},
	"l": {"secam", 1.25, 6, 6.5, 2, 31.4, 100, 0, 0, 20},
	"m": {"ntsc", 0.75, 4.2, 4.5, 100, 75, 12.5, 25, 75, 10},
	"n": {"pal-n", 0.75, 4.2, 4.5, 100, 73.75, 12.5, 25, 75, 10},
}

func TestTheSystemsHaveTheTablesFigures(t *testing.T) {
	require.Len(t, Systems, len(table3))
	for _, s := range Systems {
		want := table3[s.Name]
		assert.Equal(t, want.usual, s.Usual)
		assert.InDeltaSlice(t,
			[]float64{want.vestige * 1e6, want.main * 1e6, want.sound * 1e6, want.deviation * 1e3, want.emphasis},
			[]float64{
				float64(s.Vestige), float64(s.Main), float64(s.Sound.Spacing),
				float64(s.Sound.Deviation), float64(s.Sound.Emphasis) * 1e6,
			}, 1e-6, s.Name)
	}
}

const testRate = 16e6

// modulate returns 200 µs of I/Q for a video signal, with a silent sound carrier.
func modulate(t *testing.T, tuning Tuning, video func(seconds float64) float64) []float32 {
	const first, n = 1000, 3200
	m, err := NewModulator(tuning, lookup(t, tuning.System.Usual), standard.NewRate(testRate, 1), sound.Silence{})
	require.NoError(t, err)
	before, after := m.Reach()
	src := testkit.Mapped(make([]float32, before+n+after), func(i int, _ float64) float64 {
		return video(float64(first+i-before) / testRate)
	})
	iq := make([]float32, 2*n)
	require.NoError(t, m.Prepare(first, first+n))
	m.NewWorker()(iq, src, first)
	return append(make([]float32, 2*first), iq...)
}

// component returns one frequency of modulate's result, through a Hann window.
func component(iq []float32, megahertz float64) (sum complex128) {
	const first, n = 1000, 3200
	for i := first; i < first+n; i++ {
		weight := (1 - math.Cos(2*math.Pi*float64(i-first)/n)) / n
		turn := cmplx.Rect(weight, -2*math.Pi*megahertz*1e6*float64(i)/testRate)
		sum += complex(float64(iq[2*i]), float64(iq[2*i+1])) * turn
	}
	return sum
}

func TestCarrierLevels(t *testing.T) {
	for name, want := range table3 {
		levels := lookup(t, want.usual).Levels
		for volts, percent := range map[standard.Volts]float64{
			levels.Sync: want.sync, 0: want.blanking, levels.White: want.white,
		} {
			for _, offset := range []float64{0, -1.3} {
				tuning := Tuning{system(t, name), standard.Hertz(offset * 1e6)}
				iq := modulate(t, tuning, func(float64) float64 { return float64(volts) })
				assert.Less(t, cmplx.Abs(100*component(iq, offset)-complex(percent, 0)), 0.1, "%s at %g V", name, volts)
				carrier := cmplx.Abs(component(iq, offset+want.sound))
				assert.InEpsilon(t, want.powerRatio, 1/(carrier*carrier), 0.005, name)
			}
		}
	}
}

func TestSidebandFilter(t *testing.T) {
	for name, want := range table3 {
		gain := func(megahertz float64) float64 {
			tuning := Tuning{System: system(t, name)}
			iq := modulate(t, tuning, func(t float64) float64 { return math.Sin(2 * math.Pi * megahertz * 1e6 * t) })
			rest := modulate(t, tuning, func(float64) float64 { return 0 })
			sideband := component(iq, megahertz) - component(rest, megahertz)
			return testkit.Decibels(2 * cmplx.Abs(sideband) / math.Abs(want.white-want.sync) * 100)
		}
		for _, megahertz := range []float64{-want.vestige, want.main} {
			assert.InDelta(t, 0, gain(megahertz), 0.1, "system %s at %g MHz", name, megahertz)
		}
		for _, megahertz := range []float64{-want.vestige - (want.sound - want.main), want.sound} {
			assert.Less(t, gain(megahertz), -45.0, "system %s at %g MHz", name, megahertz)
		}
	}
}

func TestLowestRates(t *testing.T) {
	for _, c := range []struct {
		system          string
		offset, hertz   float64
		roundedUpInText string
	}{
		{"i", 0, 2 * (5.9996e6 + 150e3), "12.3 MHz"}, {"d", 0, 2 * (6.5e6 + 150e3), "13.3 MHz"},
		{"d", 1e6, 2 * (7.5e6 + 150e3), "15.3 MHz"},
		{"d", -2e6, 2 * 6.5e6, "13 MHz"},            // the video itself has to fit
		{"d", -6e6, 2 * (6e6 + 1.25e6), "14.5 MHz"}, // the vestige and its slope
	} {
		tuning, pal := Tuning{system(t, c.system), standard.Hertz(c.offset)}, lookup(t, "pal")
		assert.NoError(t, tuning.Check(pal, standard.NewRate(int64(c.hertz), 1)))
		assert.ErrorContains(t, tuning.Check(pal, standard.NewRate(int64(c.hertz)-1, 1)), "rate to "+c.roundedUpInText)
	}
	assert.ErrorContains(t, system(t, "m").Carries(lookup(t, "pal")), "ends at 4.2 MHz")
	assert.NoError(t, system(t, "m").Carries(lookup(t, "pal-m")))
}

func TestPeakLeavesRoomForOvershootAndSound(t *testing.T) {
	assert.InDelta(t, 1.1+math.Sqrt(0.05), system(t, "b").Peak(lookup(t, "pal")), 1e-9)
	// In L the peak is 100 % yellow, at 933.4 mV, and AM doubles the sound carrier.
	assert.InDelta(t, 1.1*(0.314+0.98*0.9334)+2*math.Sqrt(0.05), system(t, "l").Peak(lookup(t, "pal")), 1e-3)
}
