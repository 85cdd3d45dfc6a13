package samples_test

import (
	"math"
	"math/big"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// steps returns each kind of step from one rate to another.
func steps(from, to int64) []samples.Step {
	a, b := big.NewRat(from, 1), big.NewRat(to, 1)
	return []samples.Step{
		samples.NewExactStep(a, b), samples.NewRatio(a, b), samples.FloatStep(float64(from) / float64(to)),
	}
}

func newResampler(step samples.Step) samples.Resampler {
	return samples.NewResampler(dsp.NewInterpolator(16, step.Float()), step)
}

func sine(hertz float64, rate int64, n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(math.Sin(2 * math.Pi * hertz * float64(i) / float64(rate)))
	}
	return x
}

// inPieces pushes x through a new stream, in pieces of the sizes that size returns.
func inPieces(r samples.Resampler, x []float32, size func() int) (y []float32) {
	stream := r.NewStream()
	for len(x) > 0 {
		n := min(size(), len(x))
		y = append(y, stream.Push(x[:n], false)...)
		x = x[n:]
	}
	return append(y, stream.Push(nil, true)...)
}

func TestStepsAfterADay(t *testing.T) {
	// From 44.1 to 48 kHz, 160 outputs take 147 inputs.
	const outputs, inputs = 86400 * 48000, 86400 * 44100
	for _, step := range steps(44100, 48000) {
		assert.InDelta(t, 5+147.0/160, step.Position(outputs+1, inputs-5), 1e-6, "%T", step)
		assert.InDelta(t, -147.0/160, step.Position(-1, 0), 1e-15, "%T", step)
		assert.EqualValues(t, outputs+2, step.Count(inputs+1), "%T", step)
		assert.EqualValues(t, 0, step.Count(0), "%T", step)
		assert.EqualValues(t, -1, step.Count(-1), "%T", step)
	}
}

func TestExactStepNeverDrifts(t *testing.T) {
	const periods = 1 << 53
	step := samples.NewExactStep(big.NewRat(147, 1), big.NewRat(160, 1))
	assert.Zero(t, step.Position(160*periods, 147*periods))
	assert.EqualValues(t, int64(160*periods), step.Count(147*periods))
}

// A tone must come out as the same function of time, or not at all if the new rate cannot hold it.
func TestStreamKeepsTimeAndDoesNotAlias(t *testing.T) {
	const inputs, ends = 20011, 200
	for _, c := range []struct {
		from, to   int64
		tone, gain float64
	}{
		{44100, 48000, 6000, 1},
		{8000, 48000, 1000, 1},
		{48000, 48000, 6000, 1},
		{192000, 44101, 6000, 1},
		{192000, 44101, 27000, 0},
	} {
		want := sine(c.tone, c.to, int((inputs*c.to+c.from-1)/c.from))
		dsp.Scale(want, want, float32(c.gain), 0)
		for _, step := range steps(c.from, c.to) {
			got := inPieces(newResampler(step), sine(c.tone, c.from, inputs), func() int { return 1000 })
			// Where the last output would fall on the very end, a rounded step may count it.
			if _, exact := step.(samples.ExactStep); exact || inputs*c.to%c.from != 0 {
				require.Len(t, got, len(want), "%T %+v", step, c)
			}
			end := len(want) - ends
			assert.InDeltaSlice(t, want[ends:end], got[ends:end], 1e-3, "%T %+v", step, c) // −60 dB
		}
	}
}

func TestStreamDoesNotDependOnItsPieces(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		// Eighths are exact in every step and fall on phases of the filter, so only the order of a sum can differ.
		step := rapid.SampledFrom(steps(rapid.Int64Range(2, 32).Draw(t, "eighths"), 8)).Draw(t, "step")
		x := testkit.Noisy(make([]float32, rapid.IntRange(1, 600).Draw(t, "length")), 0.2)
		r := newResampler(step)
		whole := r.NewStream().Push(x, true)
		pieces := inPieces(r, x, func() int { return rapid.IntRange(1, 90).Draw(t, "piece") })
		require.Len(t, pieces, len(whole))
		require.InDeltaSlice(t, whole, pieces, 1e-6)
	})
}

func TestInputIsAllThatFillReads(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		step := rapid.SampledFrom(steps(rapid.Int64Range(2, 32).Draw(t, "eighths"), 8)).Draw(t, "step")
		first, n := rapid.Int64Range(300, 400).Draw(t, "first"), rapid.Int64Range(1, 50).Draw(t, "n")
		r, x := newResampler(step), testkit.Noisy(make([]float32, 2000), 0.2)
		want, got := make([]float32, n), make([]float32, n)
		r.Fill(want, first, x, 0)
		from, to := r.Input(first, first+n-1)
		r.Fill(got, first, x[from:to], from)
		require.Equal(t, want, got)
	})
}

func TestStreamHoldsALevelToBothEnds(t *testing.T) {
	got := inPieces(newResampler(steps(3, 7)[0]), slices.Repeat([]float32{0.5}, 300), func() int { return 7 })
	require.Len(t, got, 700)
	assert.InDeltaSlice(t, slices.Repeat([]float32{0.5}, 700), got, 1e-6)
}

func TestStreamForgetsItsInput(t *testing.T) {
	stream, piece := newResampler(samples.FloatStep(4)).NewStream(), make([]float32, 4096)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range 256 { // 4 MiB
		stream.Push(piece, false)
	}
	runtime.ReadMemStats(&after)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20))
}
