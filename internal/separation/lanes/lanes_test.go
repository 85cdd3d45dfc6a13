package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

func noise(random *rand.Rand, n int, size float64) []Vector {
	vectors := make([]Vector, n)
	for k := range vectors {
		for i := range Count {
			vectors[k][i] = float32(size * (2*random.Float64() - 1))
		}
	}
	return vectors
}

func worstMiss(got []Vector, want func(k, i int) float64) (worst float64) {
	for k := range got {
		for i, x := range got[k] {
			worst = max(worst, math.Abs(float64(x)-want(k, i)))
		}
	}
	return worst
}

// Both twins are compared with sums in float64, and must leave the vectors between a column's alone.
func TestKernelsOfProducts(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		m := NewMatrix(2+2*random.IntN(Count/2), 2+2*random.IntN(8))
		for i := range m.Weights {
			m.Weights[i] = float32(random.NormFloat64())
		}
		from, to := 1+random.IntN(3), 1+random.IntN(3)
		src := Column{noise(random, m.Columns*from, 1), from}
		before, bias := noise(random, m.Rows*to+1, 1), noise(random, 1, 1)[0]
		check := func(start func(k, i int) float32, floor float64, kernels ...func(dst Column)) {
			for _, kernel := range kernels {
				dst := slices.Clone(before)
				kernel(Column{dst, to})
				require.Less(t, worstMiss(dst, func(k, i int) float64 {
					if k%to != 0 || k/to >= m.Rows {
						return float64(before[k][i])
					}
					sum := float64(start(k, i))
					for column, weight := range m.Weights[k/to*m.Columns:][:m.Columns] {
						sum += float64(weight) * float64(src.Vectors[column*from][i])
					}
					return max(sum, floor)
				}), 1e-5)
			}
		}
		check(func(k, _ int) float32 { return bias[k/to] }, 0.25,
			func(dst Column) { m.Affine(dst, src, bias[:], 0.25) },
			func(dst Column) { affine(m, dst, src, bias[:m.Rows], 0.25) })
		check(func(k, i int) float32 { return before[k][i] }, math.Inf(-1),
			func(dst Column) { m.Accumulate(dst, src) }, func(dst Column) { accumulate(m, dst, src) })
		check(func(_, _ int) float32 { return 0 }, math.Inf(-1),
			func(dst Column) { m.Transposed().Transposed().Multiply(dst, src) })
	})
}

func TestKernelsDoNotReachBeyondAColumn(t *testing.T) {
	roomy := make([]Vector, 8)
	assert.Panics(t, func() { NewMatrix(4, 2).Multiply(Dense(roomy[:3]), Dense(roomy)) })
	assert.Panics(t, func() { NewMatrix(2, 4).Accumulate(Dense(roomy), Column{roomy[:6], 2}) })
}

func TestKernelsOfPowersAndGains(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []float64{1e-6, 1e-3, 1, 50} {
		re, im, x := noise(random, 9, size), noise(random, 9, size), noise(random, 9, size)
		fast, portable := make([]Vector, 9), make([]Vector, 9)
		LogPower(fast, re, im, 1e-10)
		logPower(portable, re, im, 1e-10)
		assert.Less(t, worstMiss(fast, func(k, i int) float64 { return float64(portable[k][i]) }), 1e-5)
		assert.Less(t, worstMiss(fast, func(k, i int) float64 {
			return math.Log2(math.Pow(float64(re[k][i]), 2) + math.Pow(float64(im[k][i]), 2) + 1e-10)
		}), 0.09)

		for _, kernel := range []func(re, im, x []Vector){Weigh, weigh} {
			for part, before := range [][]Vector{re, im} {
				parts := [2][]Vector{slices.Clone(re), slices.Clone(im)}
				kernel(parts[0], parts[1], x)
				assert.Less(t, worstMiss(parts[part], func(k, i int) float64 {
					return float64(before[k][i] * Gain(x[k][i]))
				}), 1e-6*size)
			}
		}
	}
	for x := -20.0; x < 20; x += 0.01 {
		require.InEpsilon(t, 1/(1+math.Exp2(x)), Gain(float32(x)), 0.07)
	}
}

func TestKernelsAlongALine(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{0, 5, 8, 43} {
		v := noise(random, 5, 1)
		a, b, c, d, before := v[0][:], v[1][:], v[2][:], v[3][:], v[4]
		check := func(kernel func(dst []float32), want func(i int) float32) {
			got := before
			kernel(got[:n])
			for i := range n {
				require.InEpsilon(t, want(i), got[i], 1e-3)
			}
			require.Equal(t, before[n:], got[n:])
		}
		check(func(dst []float32) { Least(dst, a, b) }, func(i int) float32 { return min(a[i], b[i]) })
		check(func(dst []float32) { Product(dst, a, b) }, func(i int) float32 { return a[i] * b[i] })
		check(func(dst []float32) { Share(dst, a, b) }, func(i int) float32 { return 1 / (1 + b[i]/a[i]) })
		check(func(dst []float32) { Toward(dst, a, b) }, func(i int) float32 { return b[i]*a[i] + (1-b[i])*before[i] })
		check(func(dst []float32) { Distance(dst, [2][]float32{a, b}, [2][]float32{c, d}, [4]float32{1, 2, 3, 4}) },
			func(i int) float32 {
				return float32(math.Pow(math.Hypot(float64(a[i]-c[i]-2*d[i]), float64(b[i]-3*c[i]-4*d[i])), 2))
			})
	}
}
