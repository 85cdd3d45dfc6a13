package tuner_test

import (
	"errors"
	"io"
	"math"
	"math/cmplx"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

func options(system string) tuner.Options {
	i := slices.IndexFunc(rf.Systems, func(s *rf.System) bool { return s.Name == system })
	return tuner.Options{System: rf.Systems[i], Levels: standard.Levels{Sync: -0.3, White: 0.7}}
}

func turn(cycles float64) complex128 { return cmplx.Rect(1, 2*math.Pi*(cycles-math.Floor(cycles))) }

func sample(rate, seconds float64, signal func(t float64) complex128) (iq []float32) {
	for n := range int(rate * seconds) {
		z := signal(float64(n) / rate)
		iq = append(iq, float32(real(z)), float32(imag(z)))
	}
	return iq
}

func tune(t *testing.T, iq []float32, rate int64, opts tuner.Options) *tuner.Tuner {
	tv, err := tuner.New(testkit.Reader(iq), standard.NewRate(rate, 1), opts)
	require.NoError(t, err)
	return tv
}

func video(t *testing.T, tv *tuner.Tuner) (all []float32) {
	for buffer := make([]float32, 5000); ; {
		n, err := tv.Read(buffer)
		all = append(all, buffer[:n]...)
		if errors.Is(err, io.EOF) {
			return all
		}
		require.NoError(t, err)
	}
}

// sine returns the amplitude of a sine wave that starts at sample 0, as a complex
// number whose angle is its lead. It leaves out the ends.
func sine(x []float32, cyclesPerSample float64) dsp.Sine {
	skip := len(x) / 8
	return dsp.FitSine(x[skip:len(x)-skip], dsp.Tone{Frequency: cyclesPerSample}.From(skip))
}

func assertSine(t *testing.T, want float64, got dsp.Sine, within float64, what ...any) {
	t.Helper()
	assert.InDelta(t, 0, cmplx.Abs(got.Phasor-complex(want, 0)), within, what...)
}

// In system I a volt is −0.8 of the carrier, and blanking 0.76.
func TestResponseIsFlatWhateverIsLeftOfTheLowerSideband(t *testing.T) {
	const size = 0.04
	lower := map[float64]float64{15625: 1, 100e3: 1, 700e3: 1, 1.5e6: 0.4, 4.43e6: 0, 5.4e6: 0}
	for rate, offset := range map[int64]float64{16e6: 123456, 8e6: -2.5e6} {
		iq := sample(float64(rate), 0.005, func(t float64) complex128 {
			z := 0.76 + 0.3*turn(5.9996e6*t)
			for f, share := range lower {
				z += -0.8 * size * (turn(f*t) - complex(share, 0)*turn(-f*t)) / 2i
			}
			return z * turn(0.3+offset*t)
		})
		tv := tune(t, iq, rate, options("i"))
		x := video(t, tv)
		require.Equal(t, "16000000", tv.Rate().String())
		require.Len(t, x, 80000)
		for f := range lower {
			assertSine(t, size, sine(x, f/16e6), 0.01*size, f)
		}
		assertSine(t, 0, sine(x, 5.9996/16), 1e-3, "sound")
		assert.InDelta(t, 0, sine(x, 15625/16e6).Level, 2e-3)
		assert.InDelta(t, offset, float64(tv.MeanCarrier()), 10)
	}
}

const barsRate = 14_000_000

var bars = sync.OnceValue(func() []float32 { return testkit.TextbookPAL().Samples(barsRate, 1) })

func TestAWanderingCarrierIsFoundAmongStrongerOnes(t *testing.T) {
	// The spike lies below the vestige.
	const offset, lead = 1e6, 700_000
	n := 0
	iq := sample(barsRate, 0.04, func(t float64) complex128 {
		v := float64(bars()[n])
		n++
		wander := 2000*t*t + 0.1*math.Sin(2*math.Pi*100*t)
		return 0.1 + 0.1*(complex(0.7375-0.875*v, 0)+0.9*turn(5.5e6*t))*turn(0.6+offset*t+wander)
	})
	tv := tune(t, append(make([]float32, 2*lead), iq...), barsRate, options("g"))
	assert.InDelta(t, offset, float64(tv.Carrier), 200)
	x := video(t, tv)
	require.Len(t, x, lead+len(bars()))
	for _, line := range []int{30, 200, 500} {
		for bar := range 8 {
			from := line*896 + int((12.5+6.5*float64(bar))*14)
			subcarrier := dsp.Tone{Frequency: 4433618.75 / barsRate}
			want, got := dsp.FitSine(bars()[from:][:40], subcarrier), dsp.FitSine(x[lead+from:][:40], subcarrier)
			assert.InDelta(t, 0.7375-0.875*want.Level, 10*tv.Envelope(got.Level), 0.005)
			assert.InDelta(t, 0, cmplx.Abs(10*got.Phasor-want.Phasor), 0.005)
		}
	}
}

func TestSound(t *testing.T) {
	const rate, offset, depth = 9_000_000, -3e6, 0.2
	for _, c := range []struct {
		system                              string
		spacing, deviation, emphasis, pitch float64
	}{
		{"g", 5.5e6 + 300, 50e3, 50e-6, 1000}, {"g", 5.5e6, 50e3, 50e-6, 14000},
		{"m", 4.5e6, 25e3, 75e-6, 5000}, {"l", 6.5e6, 0, 0, 3000},
	} {
		w := 2 * math.Pi * c.pitch
		iq := sample(rate, 0.02, func(t float64) complex128 {
			sin, cos := math.Sincos(w * t)
			// The integral of depth × (1 + sτ) sin ωt.
			sound := 0.2 * turn(c.spacing*t+c.deviation*depth*(c.emphasis*sin-cos/w))
			if c.deviation == 0 {
				sound *= complex(1+depth*sin, 0)
			}
			return (complex(0.6+0.2*math.Sin(2*math.Pi*15625*t), 0) + sound) * turn(offset*t)
		})
		tv, track := tune(t, iq, rate, options(c.system)), new(tuner.Track)
		require.NoError(t, tv.Listen(track))
		x := make([]float32, 960)
		assert.False(t, track.Cut(x, 0, 0.02))
		video(t, tv)
		require.True(t, track.Cut(x, 0, 0.02))

		fit := sine(x, c.pitch/48000)
		assert.InEpsilon(t, depth, cmplx.Abs(fit.Phasor), 0.01, c)
		assert.InDelta(t, 0, cmplx.Phase(fit.Phasor)/w, 2e-6, "delay in %v", c)
		assert.InDelta(t, 0, fit.Level, 0.002, c)
		assert.Less(t, fit.Power-math.Pow(cmplx.Abs(fit.Phasor), 2)/2, 1e-3*fit.Power, c)
		got := tv.Sound()
		assert.InDelta(t, c.spacing, float64(got.Spacing), 20, c)
		assert.InEpsilon(t, 0.2, got.Amplitude, 0.01, c)
		assert.InEpsilon(t, depth*math.Hypot(1, w*c.emphasis), got.Peak, 0.02, c)
	}
}

func TestBasebandSoundComesToTheTrackOnTime(t *testing.T) {
	for _, rate := range []float64{22050, 192000, 4e6} {
		x, track := make([]float32, int(rate/50)), new(tuner.Track)
		dsp.Tone{Frequency: 2000 / rate}.Fill(x)
		feed := track.Feed(standard.Hertz(rate))
		for part := range slices.Chunk(x, 101) {
			feed(part, false)
		}
		feed(nil, true)
		got := make([]float32, 480)
		require.True(t, track.Cut(got, 0.00525, 0.01525))
		assertSine(t, -1, sine(got, 2000.0/48000), 0.005, rate)
	}
}

func TestLowerSideband(t *testing.T) {
	s := tuner.NewSurvey(sample(16e6, 0.005, func(t float64) complex128 {
		vision := complex(0.6+0.2*math.Sin(2*math.Pi*15625*t), 0)
		return (vision + 0.1*turn(4.43e6*t) + 0.001*turn(-4.43e6*t)) * turn(-1e6*t)
	}), 16e6, nil)
	require.NotNil(t, s)
	loss, bound := s.LowerSideband(4.4e6, 4.5e6)
	assert.InDelta(t, 40, float64(loss), 0.1)
	assert.False(t, bound)
	loss, _ = s.LowerSideband(2e6, 3e6)
	assert.True(t, math.IsNaN(float64(loss)))
}

func TestRefusals(t *testing.T) {
	carrierAt := func(f float64) []float32 {
		return sample(8e6, 0.005, func(t float64) complex128 {
			return complex(0.6+0.2*math.Sin(2*math.Pi*15625*t), 0) * turn(f*t)
		})
	}
	open := func(iq []float32, rate int64, hint *standard.Hertz) error {
		opts := options("g")
		opts.Offset = hint
		_, err := tuner.New(testkit.Reader(iq), standard.NewRate(rate, 1), opts)
		return err
	}
	noise := testkit.Noisy(make([]float32, 80001), 0.1)
	assert.ErrorContains(t, open(noise, 8e6, nil), "no vision carrier")
	assert.ErrorContains(t, open(make([]float32, 80000), 8e6, new(standard.Hertz)), "no vision carrier")
	assert.ErrorContains(t, open(noise[:5], 8e6, nil), "no vision carrier")
	assert.ErrorContains(t, open(noise, 48000, nil), "check the rate")
	assert.ErrorContains(t, open(testkit.Noisy(carrierAt(0), 0.01), 8e6, new(standard.Hertz(-2e6))), "near -2 MHz")
	assert.ErrorContains(t, open(carrierAt(3.8e6), 8e6, nil), "tune higher")
	assert.ErrorContains(t, tune(t, carrierAt(-3e6), 8e6, options("g")).Listen(nil), "no sound carrier 5.5 MHz above")
}

func BenchmarkTuner(b *testing.B) {
	iq := sample(16e6, 0.5, func(t float64) complex128 {
		return complex(0.6+0.2*math.Sin(2*math.Pi*15625*t), 0) + 0.2*turn(6e6*t)
	})
	for buffer := make([]float32, 1<<15); b.Loop(); {
		tv, err := tuner.New(testkit.Reader(iq), standard.NewRate(16e6, 1), options("i"))
		require.NoError(b, err)
		for err = tv.Listen(nil); err == nil; {
			_, err = tv.Read(buffer)
		}
	}
	b.ReportMetric(0.5*float64(b.N)/b.Elapsed().Seconds(), "×real-time")
}
