package seeded

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/stat"
)

// This is the first output of the reference SplitMix64 from a state of 0.
func TestScrambleIsSplitMix64(t *testing.T) {
	assert.Equal(t, uint64(0xe220a8397b1dcdaf), scramble(0))
}

func TestNeighboursAreIndependentAndGaussian(t *testing.T) {
	const n, fourErrors = 40_000, 0.02 // 4/√n
	draw := func(seed uint64, purpose Purpose, first int64) (x []float64) {
		for i := range int64(n) {
			source := At(seed, purpose, first+i)
			x = append(x, source.Normal())
		}
		return x
	}
	x := draw(1, Jitter, 0)
	mean, deviation := stat.MeanStdDev(x, nil)
	assert.InDeltaSlice(t, []float64{0, 1}, []float64{mean, deviation}, fourErrors)
	assert.InDelta(t, 0, stat.ExKurtosis(x, nil), 5*fourErrors)
	for _, other := range [][]float64{draw(2, Jitter, 0), draw(1, MissingSync, 0), draw(1, Jitter, 1)} {
		assert.InDelta(t, 0, stat.Correlation(x, other, nil), fourErrors)
	}
}
