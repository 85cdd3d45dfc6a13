package dsp_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

func sine(n int, frequency float64) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(math.Sin(2 * math.Pi * frequency * float64(i)))
	}
	return x
}

func TestSineSquaredEdge(t *testing.T) {
	e := dsp.SineSquaredEdge(200)
	assert.InDelta(t, 0.1, e.At(-100), 1e-4)
	assert.InDelta(t, 0.5, e.At(0), 1e-7)
	assert.InDelta(t, 0.9, e.At(100), 1e-4)
	assert.Equal(t, []float32{0, 1}, []float32{e.At(-208), e.At(208)})
}

func TestAGaussianFilterGivesTheErrorFunction(t *testing.T) {
	e := dsp.FilteredEdge(func(f float64) float64 { return math.Exp(-2 * math.Pi * math.Pi * f * f) }, 6)
	for x := -7.0; x < 7; x += 0.13 {
		assert.InDelta(t, 0.5+0.5*math.Erf(x/math.Sqrt2), e.At(x), 1e-5)
	}
}

func TestPulsesAndGatesAreTheirTwoEdges(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		e := dsp.SineSquaredEdge(rapid.Float64Range(0, 8).Draw(t, "rise"))
		at := dsp.Timebase{
			Start: rapid.Float64Range(-1, 1).Draw(t, "start"),
			Step:  rapid.Float64Range(0.3, 2).Draw(t, "step"),
		}
		from := rapid.Float64Range(-20, 60).Draw(t, "from")
		to := from + rapid.Float64Range(0, 60).Draw(t, "width")
		added, gated := make([]float32, 40), slices.Repeat([]float32{2}, 40)
		e.Add(added, at, from, to, 2)
		e.Gate(gated, at, from, to)
		for i := range added {
			if e.Reach() > 1e-6 {
				require.InDelta(t, 2*(e.At(at.At(i)-from)-e.At(at.At(i)-to)), added[i], 1e-6)
			}
			require.InDelta(t, added[i], gated[i], 1e-6)
		}
	})
}

func TestResamplerFollowsGainAndPhaseAtAnyInstant(t *testing.T) {
	response := func(f float64) complex128 { return 1 / complex(1, f/0.1) }
	r, err := dsp.NewResampler(dsp.Filter{Response: response, Pass: 0.3, Stop: 0.4, Tolerance: 1e-3})
	require.NoError(t, err)
	testkit.Property(t, func(t *rapid.T) {
		f := rapid.OneOf(rapid.Float64Range(0, 0.3), rapid.Float64Range(0.4, 0.5)).Draw(t, "frequency")
		at := dsp.Timebase{
			Start: rapid.Float64Range(100, 101).Draw(t, "start"),
			Step:  rapid.Float64Range(0.05, 3).Draw(t, "step"),
		}
		out := make([]float32, 50)
		r.Resample(out, sine(400, f), at)
		for i, got := range out {
			var want float64
			if f <= 0.3 {
				want = imag(response(f) * cmplx.Rect(1, 2*math.Pi*f*at.At(i)))
			}
			require.InDelta(t, want, got, 1.3e-3)
		}
	})
}

func TestInterpolator(t *testing.T) {
	out := make([]float32, 100)
	at := dsp.Timebase{Start: 60.3, Step: 2.7}
	r := dsp.NewInterpolator(6, at.Step)
	r.Resample(out, sine(400, 0.05), at)
	for i, got := range out {
		assert.InDelta(t, math.Sin(2*math.Pi*0.05*at.At(i)), got, 1e-3)
	}
	r.Resample(out, sine(400, 0.3), at)
	assert.Less(t, slices.Max(out), float32(1e-3), "what would alias is removed")

	r.Resample(out, []float32{3, 3}, dsp.Timebase{Start: -90, Step: 1.9})
	assert.InDeltaSlice(t, slices.Repeat([]float32{3}, 100), out, 1e-6, "the ends are held")
}

func TestImpossibleFilters(t *testing.T) {
	for _, f := range []dsp.Filter{
		{},
		{Pass: 0.3, Stop: 0.2, Tolerance: 1},
		{Pass: 0.2, Stop: 0.201, Tolerance: 1e-4},
	} {
		_, err := dsp.NewResampler(f)
		assert.Error(t, err)
	}
}

func TestCarriersKeepTheirPhase(t *testing.T) {
	const n = 13000
	tone := dsp.Tone{Phase: 1234.3, Frequency: 0.21, Sweep: 1e-5}
	swept, mixed, fm := make([]float32, n), make([]float32, n), slices.Repeat([]float32{0.3125}, n)
	tone.Fill(swept)
	var m dsp.Mixer
	m.Modulate(mixed[:9], mixed, mixed, dsp.Tone{Frequency: 0.4})
	m.Modulate(mixed, slices.Repeat([]float32{0.6}, n), slices.Repeat([]float32{0.8}, n), tone)
	dsp.ModulateFrequency(fm, fm, -0.1)
	for i := range n {
		x := float64(i)
		sin, cos := math.Sincos(2 * math.Pi * (0.3 + 0.21*x))
		require.InDelta(t, math.Sin(2*math.Pi*(0.3+0.21*x+0.5e-5*x*x)), swept[i], 1e-6)
		require.InDelta(t, 0.6*sin+0.8*cos, mixed[i], 1e-6)
		require.InDelta(t, math.Sin(2*math.Pi*(0.3125*x-0.1)), fm[i], 1e-5)
	}
}

func TestShelf(t *testing.T) {
	for _, f := range []float64{0.002, 0.01, 0.05} {
		x := sine(3000, f)
		dsp.NewShelf(0.006, 0.018).Apply(x)
		got := testkit.Trace{Samples: x, Rate: 1}.Window(1000, 3000).Fit(f)
		gain, phase := cmplx.Polar(complex(1, f/0.006) / complex(1, f/0.018))
		assert.InEpsilon(t, gain, got.Amplitude, 0.002)
		assert.InDelta(t, phase*180/math.Pi, got.Phase, 0.15)
	}
}

func BenchmarkResample(b *testing.B) {
	r, src, dst := dsp.NewInterpolator(8, 1), sine(720, 0.1), make([]float32, 830)
	for b.Loop() {
		r.Resample(dst, src, dsp.Timebase{Start: 9.3, Step: 13.5 / 16})
	}
}

// A pulse whose edges fall between the samples.
func Example() {
	samples := make([]float32, 9)
	dsp.SineSquaredEdge(1.5).Add(samples, dsp.Timebase{Step: 1}, 1.75, 6, 1)
	fmt.Printf("%.2f\n", samples)
	// Output: [0.00 0.10 0.66 0.99 1.00 0.96 0.50 0.04 0.00]
}
