package dsp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// These tests compare each kernel, with whatever assembly the processor can run,
// with its portable twin, at any length and alignment.

// bench makes slices that lie anywhere in larger ones, so that a kernel which
// strays beyond its slice is caught.
type bench struct {
	*rapid.T
	random *rand.Rand
	n      int
}

func forAnyLength(t *testing.T, check func(bench)) {
	testkit.Property(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		check(bench{t, random, rapid.IntRange(0, 200).Draw(t, "length")})
	})
}

const guard = 40

// input returns n samples from −1 to 1, between NaNs that would spoil any result.
func (b bench) input(n int) []float32 {
	room := slices.Repeat([]float32{float32(math.NaN())}, n+2*guard+8)
	x := room[guard+b.random.IntN(8):][:n]
	for i := range x {
		x[i] = 2*b.random.Float32() - 1
	}
	return x
}

func (b bench) bytes(n int) []byte {
	x := make([]byte, n+32)[b.random.IntN(32):][:n]
	for i := range x {
		x[i] = byte(b.random.Uint32())
	}
	return x
}

// same runs two kernels on copies of one output, and compares those and their surroundings.
func (b bench) same(tolerance float64, fast, portable func(dst []float32)) {
	room, at := b.input(b.n+2*guard), guard-b.random.IntN(8)
	want := slices.Clone(room)
	fast(room[at:][:b.n])
	portable(want[at:][:b.n])
	for i := range want {
		if !(math.Abs(float64(want[i]-room[i])) <= tolerance) {
			b.Fatalf("sample %d is %g, and should be %g", i-at, room[i], want[i])
		}
	}
}

func TestVectorKernels(t *testing.T) {
	forAnyLength(t, func(b bench) {
		src, codes := b.input(b.n), b.bytes(2*b.n)
		b.same(0, func(x []float32) { Fill(x, 0.3) }, func(x []float32) { fill(x, 0.3) })
		b.same(0, func(x []float32) { Limit(x, -0.2, 0.7) }, func(x []float32) { limit(x, -0.2, 0.7) })
		b.same(2e-7, func(x []float32) { Scale(x, src, 0.7, 0.1) }, func(x []float32) { scale(x, src, 0.7, 0.1) })
		b.same(2e-7, func(x []float32) { AddScaled(x, src, 0.7) }, func(x []float32) { addScaled(x, src, 0.7) })
		rows, weights := make([]int, b.random.IntN(8)), []float32{0.003, -0.001, 0.002, 0.001, -0.002, 0.001, 0.001}
		for i := range rows {
			rows[i] = b.random.IntN(b.n + 1)
		}
		b.same(6e-7,
			func(x []float32) { Blend(x, codes, rows, weights, 0.1) },
			func(x []float32) { blend(x, codes, rows, weights, 0.1) })
		b.same(2e-7,
			func(x []float32) { FromInt16(x, codes, 3e-5, 0.1) },
			func(x []float32) { fromInt16(x, codes, 3e-5, 0.1) })
	})
}

func TestCarrierKernels(t *testing.T) {
	forAnyLength(t, func(b bench) {
		var m Mixer
		u, v, spare := b.input(b.n), b.input(b.n), b.input(b.n)
		tone := Tone{Phase: b.random.Float64(), Frequency: b.random.Float64() / 2}
		start := complex64(turn(tone.Phase))
		sin0, cos0 := imag(start), real(start)
		b.same(5e-7,
			func(x []float32) { m.Modulate(x, u, v, tone) },
			func(x []float32) { modulate(x, u, v, m.sin, m.cos, sin0, cos0) })
		b.same(5e-7,
			func(x []float32) { m.Demodulate(x, spare, u, tone) },
			func(x []float32) { demodulate(u, x, spare, m.sin, m.cos, 2*sin0, 2*cos0) })
		b.same(5e-7,
			func(x []float32) { m.Demodulate(spare, x, u, tone) },
			func(x []float32) { demodulate(u, spare, x, m.sin, m.cos, 2*sin0, 2*cos0) })

		Scale(u, u, 0.49, 0)
		b.same(6e-6,
			func(x []float32) { ModulateFrequency(x, u, tone.Phase) },
			func(x []float32) { modulateFrequency(x, u, uint32(tone.Phase*wholeCycle)) })
	})
}

func TestResamplingKernels(t *testing.T) {
	var filters []*Resampler
	for lobes := 4; lobes <= 28; lobes += 4 {
		filters = append(filters, NewInterpolator(lobes, 1))
	}
	filters = append(filters, NewInterpolator(4, 25))
	forAnyLength(t, func(b bench) {
		r := rapid.SampledFrom(filters).Draw(b.T, "filter")
		size := rapid.IntRange(1, 400).Draw(b.T, "inputs")
		src, spare := [2][]float32{b.input(size), b.input(size)}, b.input(b.n)
		start := 60*b.random.Float64() - 20
		steps := []float64{0, 0.5, 1, 2, 27.0 / 32, 3 * b.random.Float64()}
		at := Timebase{start, rapid.SampledFrom(steps).Draw(b.T, "step")}
		// The portable kernel, on an input that has been padded by hand.
		portable := func(src []float32) func([]float32) {
			const pad = 1000
			padded := slices.Concat(slices.Repeat(src[:1], pad), src, slices.Repeat(src[size-1:], pad))
			position, step := r.locate(at)
			return func(x []float32) { r.resample(x, padded, position+pad*wholeSample, step) }
		}
		b.same(2e-6, func(x []float32) { r.Resample(x, src[0], at) }, portable(src[0]))
		b.same(2e-6, func(x []float32) { r.ResamplePair([2][]float32{x, spare}, src, at) }, portable(src[0]))
		b.same(2e-6, func(x []float32) { r.ResamplePair([2][]float32{spare, x}, src, at) }, portable(src[1]))
	})
}

func TestSidebandKernels(t *testing.T) {
	s, err := NewSideband(-0.05, 0.3, 0.04, 45)
	require.NoError(t, err)
	forAnyLength(t, func(b bench) {
		src, spare, other := b.input(b.n+2*s.Reach()), b.input(b.n), b.input(b.n/2)
		b.same(2e-6,
			func(x []float32) { s.Split(x, spare, src) },
			func(x []float32) { sideband(x, spare, src, s.weights) })
		b.same(2e-6,
			func(x []float32) { s.Split(spare, x, src) },
			func(x []float32) { sideband(spare, x, src, s.weights) })
		b.same(0, func(x []float32) { Interleave(x, other, src) }, func(x []float32) { interleave(x, other, src) })
	})
}

func TestQuantisingKernels(t *testing.T) {
	// Powers of two make every product exact, so that the codes must be equal.
	quantisers := []Quantiser{
		{2, 65536, 0.25, -32768, 32767},
		{2, 65536, 20000, 256, 65216},
		{1, 256, 62.5, 0, 255},
		{1, 256, 0, -128, 127},
		{2, 1 << 30, 0, -5, 5},
	}
	forAnyLength(t, func(b bench) {
		q, src := rapid.SampledFrom(quantisers).Draw(b.T, "quantiser"), b.input(b.n)
		got := b.bytes(q.Bytes*b.n + guard)
		want := slices.Clone(got)
		require.Equal(b, q.quantise(want, src), q.Quantise(got[:q.Bytes*b.n], src))
		require.Equal(b, want, got)
	})
}
